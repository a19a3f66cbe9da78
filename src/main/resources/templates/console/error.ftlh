<#import "frame.ftlh" as frame>
<#assign title = (problem.status == 404)?then("Not found", (problem.status gte 500)?then("Gatepass cannot answer", "That did not work"))>
<@frame.page title>
  <div class="card stack">
    <h1>${title}</h1>
    <p>${problem.detail}</p>
    <p class="actions"><button type="button" data-back>Go back</button> <a class="button" href="${base}/">To the start page</a></p>
  </div>
</@frame.page>
