// Conveniences only: every form works without this script.
"use strict";

const announce = (text) => {
  document.getElementById("announcer").textContent = text;
};

function showLocalTimes() {
  const format = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
  for (const time of document.querySelectorAll("time:not([title])")) {
    time.title = time.textContent;
    time.textContent = format.format(new Date(time.dateTime));
  }
}

async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  let copied = true;
  try {
    await navigator.clipboard.writeText(source.textContent);
  } catch {
    // Over plain HTTP there is no clipboard API.
    getSelection().selectAllChildren(source);
    copied = document.execCommand("copy");
  }
  button.textContent = copied ? "Copied" : "Selected";
  announce(copied ? "Copied." : "Selected. Copy it with the keyboard.");
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

document.addEventListener("click", (event) => {
  const control = event.target;
  if (control.matches("[data-copy]")) {
    copy(control);
  } else if (control.matches("[data-back]")) {
    history.back();
  } else if (control.matches("[data-confirm]") && !confirm(control.dataset.confirm)) {
    event.preventDefault();
  } else if (control.matches("[data-select]")) {
    for (const box of control.form.querySelectorAll(`[name=${control.dataset.select}]`)) {
      box.checked = control.checked && (box.checked || !box.matches("[data-warned]"));
    }
  }
});

// A day that is over is refused at its field, before the form is sent.
document.addEventListener("focusin", (event) => {
  if (event.target.matches("[name=until]")) {
    event.target.min = new Date().toISOString().slice(0, 10);
  }
});

// A second click would use up a reveal whose answer the browser has just thrown away.
document.addEventListener("submit", (event) => {
  if (event.target.method === "post" && !event.target.toggleAttribute("data-sent")) {
    event.target.toggleAttribute("data-sent");
    event.preventDefault();
  }
});
addEventListener("pageshow", () => document.querySelectorAll("[data-sent]").forEach((form) => form.removeAttribute("data-sent")));

// The back button must not bring a secret back.
addEventListener("pagehide", () => document.querySelectorAll("[data-once]").forEach((secret) => secret.remove()));

document.addEventListener("htmx:beforeRequest", (event) => {
  if (document.hidden) {
    event.preventDefault();
  }
});
document.addEventListener("htmx:afterSettle", () => {
  showLocalTimes();
  announce([...document.querySelectorAll("[data-announce]")].map((line) => line.textContent).join(" "));
});

showLocalTimes();
