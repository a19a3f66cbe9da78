<#import "frame.ftlh" as frame>
<#import "parts.ftlh" as ui>
<@frame.page "APIs">
  <@ui.heading "APIs" "Find an API, ask for access, and get a working credential."/>
  <form class="filters" role="search">
    <label class="grow"><span class="unseen">Search</span><input type="search" name="q" value="${q}" maxlength="200" placeholder="Search by name, tag or description"></label>
    <#if gateways?size gt 1>
    <label><span class="unseen">Gateway</span><select name="gateway">
      <option value="">All gateways</option>
      <#list gateways as name><option<#if name == gateway> selected</#if>>${name}</option></#list>
    </select></label>
    </#if>
    <button>Search</button>
  </form>
  <#list offers.items>
  <ul class="tiles">
    <#items as offer>
    <#assign api = offer.api>
    <li class="card tile">
      <h2><a href="${base}/apis/${api.id}">${api.title}</a></h2>
      <p>${(api.description!"No description.")?truncate_c(150, "…")}</p>
      <p class="tags">
        <span class="badge">${api.gateway}</span>
        <#if api.version??><span class="badge">${api.version?truncate_c(24, "…")}</span></#if>
        <span class="badge<#if api.subscribable> wait</#if>"><@ui.credentialTypes api/></span>
      </p>
    </li>
    </#items>
  </ul>
  <@ui.more offers {"q": q, "gateway": gateway}/>
  <#else>
    <#if q != "" || gateway != "">
    <@ui.empty "No API matches">Try fewer words, or <a href="${base}/apis">see all APIs</a>.</@ui.empty>
    <#elseif caller.isAdmin()>
    <@ui.empty "No APIs yet">Publish one on a gateway, or put an OpenAPI file in the folder that <code>LOCAL_APIS_DIR</code> names. The <a href="${base}/">overview</a> shows whether each gateway can be read.</@ui.empty>
    <#else>
    <@ui.empty "No APIs yet">They appear here as soon as a provider publishes them.</@ui.empty>
    </#if>
  </#list>
</@frame.page>
