<#-- Bars for each day. Sizes are attributes, since the content security policy allows no inline style. -->
<#assign series = {"requested": "wait", "issued": "good", "ended": "off", "failed": "bad"}>

<#macro of days>
  <#local top = days?map(day -> series?keys?map(name -> day[name])?max)?max>
  <section class="card stack">
    <header class="row">
      <h2>The last ${days?size} days</h2>
      <p class="legend" aria-hidden="true"><#list series as name, tone><span class="${tone}">${name?cap_first}</span></#list></p>
    </header>
    <#if top == 0>
    <p class="hint">Nothing has happened yet. Requests, new credentials, endings and failures are counted here by day.</p>
    <#else>
    <div class="chart" aria-hidden="true">
      <p class="scale"><span>${top}</span><span>0</span></p>
      <#list days as day>
      <div title="${day.date} (UTC): <#list series?keys as name>${day[name]} ${name}<#sep>, </#list>">
        <svg viewBox="0 0 24 100" preserveAspectRatio="none">
          <#list series as name, tone>
          <#local height = (day[name] * 100 / top)?ceiling>
          <rect class="${tone}" x="${2 + name?index * 5}" y="${100 - height}" width="4.4" height="${height}"/>
          </#list>
        </svg>
        <span>${day.date?string[8..]}</span>
      </div>
      </#list>
    </div>
    <div class="unseen"><table>
      <tr><th>Day</th><#list series?keys as name><th>${name?cap_first}</th></#list></tr>
      <#list days as day><tr><th>${day.date}</th><#list series?keys as name><td>${day[name]}</td></#list></tr></#list>
    </table></div>
    </#if>
  </section>
</#macro>
