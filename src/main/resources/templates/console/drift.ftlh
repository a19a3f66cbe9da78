<#import "frame.ftlh" as frame>
<#import "parts.ftlh" as ui>
<@frame.page "Drift">
  <@ui.heading "Drift" "Where a gateway differs from the subscriptions, as of its last comparison.">
    <@ui.form "/admin/drift"><button>Compare now</button></@ui.form>
  </@ui.heading>
  <#list items.items>
  <table class="card">
    <thead><tr><th>Kind</th><th>Gateway</th><th>Difference</th><th>Found</th></tr></thead>
    <tbody>
      <#items as item>
      <tr>
        <td><span class="badge warn">${item.kind?capitalize}</span></td>
        <td class="whole">${item.gateway}</td>
        <td>${item.detail}<#if item.subscriptionId??> <a href="${base}/subscriptions/${item.subscriptionId}">Subscription</a></#if></td>
        <td class="hint"><@ui.time item.foundAt/></td>
      </tr>
      </#items>
    </tbody>
  </table>
  <@ui.more items/>
  <p class="hint more">With <code>GATEPASS_RECONCILE_MODE=repair</code> Gatepass mends what it can. Otherwise rotate the subscription, or undo the change on the gateway.</p>
  <#else>
  <@ui.empty "No drift is known">A key that someone deletes, changes or leaves behind on a gateway appears here after the next comparison.</@ui.empty>
  </#list>
</@frame.page>
