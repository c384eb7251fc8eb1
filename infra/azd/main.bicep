// What `azd up` deploys: a resource group, and in it the two templates that can also be deployed by hand.
targetScope = 'subscription'

@description('The name of the azd environment. It is also the function app\'s, so it must be unique across Azure.')
@minLength(2)
@maxLength(50)
param environmentName string

param location string
param clientId string = ''
param alertEmail string = ''
param existingTopic string = ''

@secure()
param key string = ''

@description('Not empty once the code has been deployed.')
param deployed string = ''

resource group 'Microsoft.Resources/resourceGroups@2024-03-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: { 'azd-env-name': environmentName }
}

module service '../main.json' = {
  scope: group
  name: 'service'
  params: {
    appName: environmentName
    location: location
    clientId: clientId
    key: key
    alertEmail: alertEmail
  }
}

module events '../events.json' = if (!empty(deployed)) {
  scope: group
  name: 'events'
  params: {
    appName: environmentName
    location: location
    existingTopic: existingTopic
  }
  dependsOn: [service]
}

output AZURE_RESOURCE_GROUP string = group.name
output COUNTERPRICE_APP_NAME string = environmentName
output COUNTERPRICE_URL string = service.outputs.url
output COUNTERPRICE_STORAGE_ACCOUNT string = service.outputs.storageAccount
