<#import "words.ftl" as words>
${words.headline}.

<#if Message?has_content>
${Message}

</#if>
<#list words.facts>
<#items as fact>
${fact[0]}: ${fact[1]}
</#items>

Try it:

${Curl}

</#list>
${words.advice}

API: ${CatalogItemURL}
Subscription: ${SubscriptionID}
