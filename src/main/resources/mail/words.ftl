<#-- The sentences that the HTML and the text part share. -->
<#assign headline = {
  "subscribed": "Your access to ${apiName} is ready",
  "unsubscribed": "Your access to ${apiName} has ended",
  "subscribe_failed": "Your access to ${apiName} could not be set up",
  "unsubscribe_failed": "Your access to ${apiName} could not be removed yet",
  "rejected": "Your request for ${apiName} was declined"
}[event]>
<#assign advice = {
  "subscribed": "Keep the credential secret: whoever has it can call the API in your name.",
  "unsubscribed": "Any credential of this subscription no longer works. You can remove it from your applications.",
  "subscribe_failed": "The API's provider can see the cause and retry. You will get another mail when that succeeds.",
  "unsubscribe_failed": "The credential may still work. Removal is tried again until it succeeds.",
  "rejected": "You can send a new request at any time."
}[event]>
<#assign facts = []>
<#if credential??>
  <#if credential.key??>
    <#assign facts += [["API key", credential.key]]>
    <#if credential.keyName??>
      <#assign facts += [[(credential.keyLocation == "query")?then("Query parameter", "Header"), credential.keyName]]>
    </#if>
  </#if>
  <#if credential.clientId??>
    <#assign facts += [["Client ID", credential.clientId], ["Client secret", credential.clientSecret!""]]>
  </#if>
  <#if credential.tokenUrl??>
    <#assign facts += [["Token URL", credential.tokenUrl]]>
  </#if>
</#if>
