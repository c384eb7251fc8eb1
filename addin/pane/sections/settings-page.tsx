import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import {
  DEFAULT_SETTINGS,
  type DeviceSettings,
  loadSettings,
  saveSettings,
  testConnection,
} from "../../engine/index.js";
import { Button } from "../controls/button.js";
import { Checkbox, TextField } from "../controls/fields.js";
import { Message, type Tone } from "../controls/message.js";
import { explain } from "../problem.js";

interface Status {
  tone: Tone;
  text: string;
}

export function SettingsPage({ onClose }: { onClose: () => void }): JSX.Element {
  const [loaded] = useState(loadOrExplain);
  const [settings, setSettings] = useState(loaded.settings);
  const [status, setStatus] = useState(loaded.status);
  const heading = useRef<HTMLHeadingElement>(null);
  const test = useRef<AbortController>();
  useEffect(() => {
    heading.current?.focus();
    return () => test.current?.abort();
  }, []);

  function change(changes: Partial<DeviceSettings>): void {
    test.current?.abort();
    setSettings((old) => ({ ...old, ...changes }));
    setStatus(undefined);
  }

  async function runTest(): Promise<void> {
    test.current?.abort();
    const { signal } = (test.current = new AbortController());
    setStatus({ tone: "info", text: "Testing the connection…" });
    const { ok, message } = await testConnection(settings, signal).catch((error: unknown) => ({
      ok: false,
      message: explain(error).message,
    }));
    if (!signal.aborted) setStatus({ tone: ok ? "success" : "error", text: message });
  }

  function save(event: Event): void {
    event.preventDefault();
    try {
      saveSettings(settings);
      onClose();
    } catch (error) {
      setStatus({ tone: "error", text: explain(error).message });
    }
  }

  return (
    <form class="settings card stack" onSubmit={save}>
      <div>
        <h2 ref={heading} tabIndex={-1}>
          Settings
        </h2>
        <p class="hint">Kept on this device, never in a workbook.</p>
      </div>
      <div>
        <Checkbox
          label="Compute on this computer"
          value={settings.computeOn === "device"}
          onChange={(here) => change({ computeOn: here ? "device" : "service" })}
        />
        <p class="hint">The same answers, and no data leaves this machine. A run stops if this page closes.</p>
      </div>
      <TextField
        label="Service address"
        hint="Leave it empty to use the service that this page came from."
        placeholder={location.origin}
        value={settings.serviceUrl}
        onChange={(serviceUrl) => change({ serviceUrl })}
      />
      <TextField
        label="Key"
        hint="The function key, from whoever deployed the service. You need none if you sign in."
        secret
        value={settings.key}
        onChange={(key) => change({ key })}
      />
      <div>
        <Button onClick={runTest}>Test connection</Button>
      </div>
      {status && (
        <Message key={status.tone} tone={status.tone} live>
          {status.text}
        </Message>
      )}
      <div class="row settings-actions">
        <Button look="primary">Save</Button>
        <Button onClick={onClose}>Cancel</Button>
      </div>
      <DataLink />
    </form>
  );
}

export function DataLink(): JSX.Element {
  return (
    <a class="hint data-link" href="your-data.html" target="_blank" rel="noopener">
      Where your data goes
    </a>
  );
}

function loadOrExplain(): { settings: DeviceSettings; status?: Status } {
  try {
    return { settings: loadSettings() };
  } catch (error) {
    return { settings: DEFAULT_SETTINGS, status: { tone: "error", text: explain(error).message } };
  }
}
