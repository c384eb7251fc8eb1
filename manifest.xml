<?xml version="1.0" encoding="UTF-8"?>
<!-- For another address, run: npm run manifest https://NAME.azurewebsites.net -->
<OfficeApp
  xmlns="http://schemas.microsoft.com/office/appforoffice/1.1"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xmlns:bt="http://schemas.microsoft.com/office/officeappbasictypes/1.0"
  xsi:type="TaskPaneApp">
  <Id>9d33e38a-98fd-413f-a313-82b7bba744f8</Id>
  <Version>1.0.0.0</Version>
  <ProviderName>Counterprice</ProviderName>
  <DefaultLocale>en-US</DefaultLocale>
  <DisplayName DefaultValue="Counterprice"/>
  <Description DefaultValue="Estimate what other prices would earn, with a lower bound, from your past offers."/>
  <IconUrl DefaultValue="https://localhost:7071/assets/icon-32.png"/>
  <HighResolutionIconUrl DefaultValue="https://localhost:7071/assets/icon-64.png"/>
  <SupportUrl DefaultValue="https://localhost:7071/your-data.html"/>
  <Hosts>
    <Host Name="Workbook"/>
  </Hosts>
  <Requirements>
    <Sets DefaultMinVersion="1.1">
      <Set Name="ExcelApi" MinVersion="1.9"/>
      <Set Name="SharedRuntime" MinVersion="1.1"/>
    </Sets>
  </Requirements>
  <DefaultSettings>
    <SourceLocation DefaultValue="https://localhost:7071/excel.html"/>
  </DefaultSettings>
  <Permissions>ReadWriteDocument</Permissions>
  <VersionOverrides xmlns="http://schemas.microsoft.com/office/taskpaneappversionoverrides" xsi:type="VersionOverridesV1_0">
    <Hosts>
      <Host xsi:type="Workbook">
        <!-- The runtime, the functions' page and the pane must name one resid, or fetch fails on Windows. -->
        <Runtimes>
          <Runtime resid="Page.Url" lifetime="long"/>
        </Runtimes>
        <AllFormFactors>
          <ExtensionPoint xsi:type="CustomFunctions">
            <Script>
              <SourceLocation resid="Functions.Script.Url"/>
            </Script>
            <Page>
              <SourceLocation resid="Page.Url"/>
            </Page>
            <Metadata>
              <SourceLocation resid="Functions.Metadata.Url"/>
            </Metadata>
            <Namespace resid="Functions.Namespace"/>
          </ExtensionPoint>
        </AllFormFactors>
        <DesktopFormFactor>
          <GetStarted>
            <Title resid="GetStarted.Title"/>
            <Description resid="GetStarted.Description"/>
            <LearnMoreUrl resid="GetStarted.Url"/>
          </GetStarted>
          <FunctionFile resid="Page.Url"/>
          <ExtensionPoint xsi:type="PrimaryCommandSurface">
            <OfficeTab id="TabHome">
              <Group id="Counterprice.Group">
                <Label resid="Group.Label"/>
                <Icon>
                  <bt:Image size="16" resid="Icon.16"/>
                  <bt:Image size="32" resid="Icon.32"/>
                  <bt:Image size="64" resid="Icon.64"/>
                  <bt:Image size="80" resid="Icon.80"/>
                </Icon>
                <Control xsi:type="Button" id="Counterprice.OpenPane">
                  <Label resid="Button.Label"/>
                  <Supertip>
                    <Title resid="Button.Label"/>
                    <Description resid="Button.Tip"/>
                  </Supertip>
                  <Icon>
                    <bt:Image size="16" resid="Icon.16"/>
                    <bt:Image size="32" resid="Icon.32"/>
                    <bt:Image size="64" resid="Icon.64"/>
                    <bt:Image size="80" resid="Icon.80"/>
                  </Icon>
                  <Action xsi:type="ShowTaskpane">
                    <SourceLocation resid="Page.Url"/>
                  </Action>
                </Control>
              </Group>
            </OfficeTab>
          </ExtensionPoint>
        </DesktopFormFactor>
      </Host>
    </Hosts>
    <Resources>
      <bt:Images>
        <bt:Image id="Icon.16" DefaultValue="https://localhost:7071/assets/icon-16.png"/>
        <bt:Image id="Icon.32" DefaultValue="https://localhost:7071/assets/icon-32.png"/>
        <bt:Image id="Icon.64" DefaultValue="https://localhost:7071/assets/icon-64.png"/>
        <bt:Image id="Icon.80" DefaultValue="https://localhost:7071/assets/icon-80.png"/>
      </bt:Images>
      <bt:Urls>
        <bt:Url id="Page.Url" DefaultValue="https://localhost:7071/excel.html"/>
        <bt:Url id="Functions.Script.Url" DefaultValue="https://localhost:7071/functions.js"/>
        <bt:Url id="Functions.Metadata.Url" DefaultValue="https://localhost:7071/functions.json"/>
        <bt:Url id="GetStarted.Url" DefaultValue="https://localhost:7071/your-data.html"/>
      </bt:Urls>
      <bt:ShortStrings>
        <bt:String id="Functions.Namespace" DefaultValue="PRICING"/>
        <bt:String id="Group.Label" DefaultValue="Pricing"/>
        <bt:String id="Button.Label" DefaultValue="Counterprice"/>
        <bt:String id="GetStarted.Title" DefaultValue="Counterprice is ready"/>
      </bt:ShortStrings>
      <bt:LongStrings>
        <bt:String id="Button.Tip" DefaultValue="See what other prices would earn, and how little it might be."/>
        <bt:String id="GetStarted.Description" DefaultValue="Click a cell in your table of past offers, then choose Counterprice on the Home tab."/>
      </bt:LongStrings>
    </Resources>
  </VersionOverrides>
</OfficeApp>
