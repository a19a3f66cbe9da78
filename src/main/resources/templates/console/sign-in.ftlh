<#import "frame.ftlh" as frame>
<#import "parts.ftlh" as ui>
<@frame.page "Sign in">
  <div class="card stack">
    <h1>Sign in</h1>
    <#if singleSignOn>
    <a class="button primary" href="${base}/sign-in/oidc?next=${next?url("UTF-8")}">Continue with single sign-on</a>
    <p class="or">or</p>
    </#if>
    <@ui.form "/sign-in" "stack">
      <input type="hidden" name="next" value="${next}">
      <label>Access token <input type="password" name="token" required autocomplete="current-password"<#if !singleSignOn> autofocus</#if>></label>
      <button<#if !singleSignOn> class="primary"</#if>>Sign in</button>
    </@ui.form>
    <p class="hint">An admin can make you a token. The first one is in <code>admin.token</code> in the data folder, or in <code>GATEPASS_ADMIN_TOKEN</code>.</p>
  </div>
</@frame.page>
