// Pages work without this. It keeps the menu's place in view, and the reader's eye on a form's error.
document.querySelector(".k-sidebar [aria-current]")?.scrollIntoView({ block: "nearest" });
document.querySelector('.kit [aria-invalid="true"]')?.focus();

// Unfold names the fields of an inline row only for the eye.
for (const field of document.querySelectorAll(".k-admin .tabular td :is(input, select, textarea)")) {
  const label = field.closest("[data-label]")?.dataset.label;
  if (label) field.setAttribute("aria-label", label);
}

// "/" or Ctrl+K goes to the search box. The key's place counts too, so that any layout will do.
document.addEventListener("keydown", (event) => {
  const box = document.getElementById("k-search");
  const held = event.ctrlKey || event.metaKey;
  const typing = event.target.closest("input, textarea, select, [contenteditable]");
  if (box && (held ? event.code === "KeyK" : !typing && (event.key === "/" || event.code === "Slash"))) {
    event.preventDefault();
    box.focus();
    box.select();
  }
});

document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  try {
    await navigator.clipboard.writeText(button.dataset.copy);
  } catch {
    // Over plain HTTP there is no clipboard object.
    const field = Object.assign(document.createElement("textarea"), { value: button.dataset.copy });
    button.after(field);
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    button.focus();
    if (!copied) return;
  }
  const said = Object.assign(document.createElement("span"), { className: "k-copied", role: "status" });
  button.append(said);
  said.textContent = button.dataset.done;
  setTimeout(() => said.remove(), 1500);
});

// Parts marked data-live are replaced by their namesakes from the address in data-refresh.
const REFRESH_MS = 30_000;

function replaceLive(part, fresh) {
  // An open working or payee stays until it is closed.
  if (part.querySelector(":popover-open") || part.isEqualNode(fresh)) return;
  const controls = (root) => [root, ...root.querySelectorAll("a, button, summary, [tabindex]")];
  const focused = controls(part).indexOf(document.activeElement);
  for (const open of part.querySelectorAll("details[open][id]")) fresh.querySelector(`#${open.id}`)?.setAttribute("open", "");
  part.replaceWith(fresh);
  controls(fresh)[focused]?.focus({ preventScroll: true });
}

async function refresh() {
  if (document.hidden) return;
  const answer = await fetch(document.body.dataset.refresh, { redirect: "error" }).catch(() => null);
  document.getElementById("k-stale").hidden = Boolean(answer?.ok);
  if (!answer?.ok) return;
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (fresh) replaceLive(part, fresh);
  }
}

if (document.body.dataset.refresh) {
  setInterval(refresh, REFRESH_MS);
  document.addEventListener("visibilitychange", refresh);
}

for (const part of document.querySelectorAll("[data-load]")) {
  fetch(part.dataset.load, { redirect: "error" }).then(async (answer) => {
    if (answer.ok) part.innerHTML = await answer.text();
  });
}
