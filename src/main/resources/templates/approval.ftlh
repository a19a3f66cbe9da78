<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="robots" content="noindex">
  <title>Access request · Gatepass</title>
  <link rel="stylesheet" href="../assets/base.css">
</head>
<body class="alone">
<main class="card stack">
<#if problem??>
  <h1>Nothing was decided</h1>
  <p>${problem}</p>
<#else>
  <h1><#if question??>${question?cap_first} this request?<#else>The request is ${subscription.state?lower_case}</#if></h1>
  <p><strong>${subscription.email!"Someone"}</strong> asked for access to <strong>${api}</strong><#if subscription.target??>
    through <strong>${subscription.target.name}</strong></#if>.</p>
  <#list subscription.warnings as warning>
  <p class="note warn">${warning.message}</p>
  </#list>
  <#if question??>
  <form method="post" class="stack">
    <input type="hidden" name="page" value="true">
    <label>Reason, which the subscriber will see (optional) <textarea name="reason" maxlength="2000"></textarea></label>
    <button class="primary">${question?cap_first}</button>
  </form>
  </#if>
</#if>
</main>
</body>
</html>
