#!/bin/sh
# Unpacks Debian's chromium, and the libraries that this machine lacks, into the folder given. It needs no root.
set -eu
folder=$1
mkdir -p "$folder/apt/lists/partial" "$folder/apt/archives/partial" "$folder/root"

# apt still reads what is installed from the system, but writes only here.
apt_here() {
  apt-get -qq -o "Dir::State::Lists=$folder/apt/lists" -o "Dir::Cache=$folder/apt" -o Debug::NoLocking=1 "$@"
}
apt_here update || true
apt_here install -y --download-only --reinstall --no-install-recommends chromium chromium-common fonts-liberation
for package in "$folder"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$folder/root"; done
rm -r "$folder/apt"

cat >"$folder/fonts.conf" <<'END'
<fontconfig>
  <dir prefix="relative">root/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
  <alias><family>sans-serif</family><prefer><family>Liberation Sans</family></prefer></alias>
</fontconfig>
END

cat >"$folder/chromium" <<'END'
#!/bin/sh
here=$(dirname "$0")
for libraries in "$here"/root/lib/*-linux-* "$here"/root/usr/lib/*-linux-* "$here"/root/usr/lib/*-linux-*/pulseaudio; do
  LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
export LD_LIBRARY_PATH FONTCONFIG_FILE="$here/fonts.conf"
exec "$here/root/usr/lib/chromium/chromium" "$@"
END
chmod +x "$folder/chromium"
