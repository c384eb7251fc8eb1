name: counterprice

infra:
  path: infra/azd

services:
  app:
    project: .
    host: function
    language: js
    resourceName: ${COUNTERPRICE_APP_NAME}
    # The zip holds everything that the app needs.
    remoteBuild: false

hooks:
  # The manifest needs the app's address, which provisioning gives.
  predeploy:
    posix:
      shell: sh
      run: npm run setup && npm run package -- "$COUNTERPRICE_URL"
    windows:
      shell: pwsh
      run: npm.cmd run setup && npm.cmd run package -- $env:COUNTERPRICE_URL
  postdeploy:
    posix:
      shell: sh
      run: azd env set COUNTERPRICE_DEPLOYED yes
    windows:
      shell: pwsh
      run: azd env set COUNTERPRICE_DEPLOYED yes

workflows:
  up:
    steps:
      - azd: provision
      - azd: deploy app --from-package dist/package/counterprice.zip
      # Event Grid validates the app's webhook, so its subscription can be made only once the code is there.
      - azd: provision
