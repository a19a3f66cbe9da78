<#import "words.ftl" as words>
${words.headline}.

<#if message?has_content>
${message}

</#if>
<#list words.facts>
<#items as fact>
${fact[0]}: ${fact[1]}
</#items>

Try it:

${credential.curl}

</#list>
${words.advice}

API: ${apiUrl}
Subscription: ${subscriptionId}
