<#import "frame.ftlh" as frame>
<#import "parts.ftlh" as ui>
<@frame.page "Tokens">
  <@ui.heading "Tokens" "A token signs its holder in here, and opens the REST API."/>
  <div class="stack">
    <#if created??>
    <div class="card stack" data-once>
      <p class="note warn"><strong>Copy it now.</strong> It will not be shown again.</p>
      <@ui.copyable "token" "Token for " + created.token.email created.value.value/>
    </div>
    </#if>
    <@ui.form "/admin/tokens" "card decide">
      <label class="grow">For <input type="email" name="email" required value="${email!}" placeholder="dev@example.com"></label>
      <label>Role <select name="role"><option value="consumer">Consumer</option><option value="admin">Admin</option></select></label>
      <button class="primary">Make a token</button>
    </@ui.form>
    <#list tokens.items>
    <table class="card">
      <thead><tr><th>Holder</th><th>Role</th><th>Made</th><th><span class="unseen">Action</span></th></tr></thead>
      <tbody>
        <#items as token>
        <tr>
          <td>${token.email}</td>
          <td><span class="badge">${token.role.word()}</span></td>
          <td class="hint"><@ui.time token.createdAt/></td>
          <td class="end"><@ui.form "/admin/tokens/${token.id}/delete"><button class="danger" aria-label="Delete the token of ${token.email}" data-confirm="Delete the token of ${token.email}? Whatever uses it stops working.">Delete</button></@ui.form></td>
        </tr>
        </#items>
      </tbody>
    </table>
    <#else>
    <@ui.empty "No tokens yet">Make one for each person or program, so that the timelines say who did what.</@ui.empty>
    </#list>
  </div>
  <@ui.more tokens/>
</@frame.page>
