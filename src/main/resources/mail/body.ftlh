<#import "words.ftl" as words>
<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"></head>
<body style="margin:0;padding:24px;background:#f4f6f8;color:#1c2430;font:15px/1.5 system-ui,sans-serif">
<div style="max-width:600px;margin:0 auto;padding:28px;background:#ffffff;border:1px solid #dde2e8;border-radius:8px">
  <h1 style="margin:0 0 16px;font-size:20px">${words.headline}</h1>
  <#if Message?has_content>
  <p style="padding-left:12px;border-left:3px solid #c3ccd6;white-space:pre-line">${Message}</p>
  </#if>
  <#if AuthTemplate?has_content>
  <div style="margin:0 0 16px">${AuthTemplate}</div>
  </#if>
  <#list words.facts>
  <table role="presentation" style="margin:0 0 16px;border-collapse:collapse">
    <#items as fact>
    <tr>
      <td style="padding:4px 16px 4px 0;color:#566170;white-space:nowrap">${fact[0]}</td>
      <td style="font-family:monospace;word-break:break-all">${fact[1]}</td>
    </tr>
    </#items>
  </table>
  <#if Curl?has_content>
  <p style="margin:0 0 4px">Try it:</p>
  <pre style="margin:0;padding:12px;background:#f4f6f8;border-radius:6px;font-size:13px;white-space:pre-wrap;word-break:break-all">${Curl}</pre>
  </#if>
  </#list>
  <p>${words.advice}</p>
  <p style="margin-bottom:0;color:#566170;font-size:13px">
    <a href="${CatalogItemURL}" style="color:#0b62c4">${CatalogItemName}</a><#if SubscriptionID?has_content> &middot; Subscription ${SubscriptionID}</#if>
  </p>
</div>
</body>
</html>
