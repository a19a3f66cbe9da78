<#import "frame.ftlh" as frame>
<#import "parts.ftlh" as ui>
<@frame.page "Notifications">
  <@ui.heading "Notifications" "Mails and webhook calls that have not arrived. Their credentials are kept until they do."/>
  <nav class="tabs" aria-label="State">
    <a href="?state=FAILED"<#if state == "FAILED"> aria-current="page"</#if>>Failed (${failed})</a>
    <a href="?state=PENDING"<#if state == "PENDING"> aria-current="page"</#if>>Still being tried (${pending})</a>
  </nav>
  <div class="stack">
    <#list notifications.items as notification>
    <#assign row = about[notification?index]>
    <article class="card stack">
      <header class="row">
        <div>
          <h2><a href="${base}/subscriptions/${row.subscription.id}">${row.api.title}</a> <span class="badge">${notification.event.word()?replace("_", " ")}</span></h2>
          <p class="hint"><@ui.who row.subscription/> · ${notification.channel} · ${ui.count(notification.attempts, "attempt")} · <@ui.time notification.updatedAt/></p>
        </div>
        <#if state == "FAILED" || state == "PENDING"><@ui.form "/admin/notifications/${notification.id}/retry"><button>Send again</button></@ui.form></#if>
      </header>
      <#if notification.error??><@ui.failure notification.error, (state == "FAILED")?then("bad", "warn")/></#if>
    </article>
    <#else>
    <@ui.empty (state == "FAILED")?then("None has failed", "None is waiting")>Each is tried for three days. One that is refused for good, or runs out of time, stays under Failed until you send it again.</@ui.empty>
    </#list>
  </div>
  <@ui.more notifications {"state": state}/>
</@frame.page>
