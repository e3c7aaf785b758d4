// Pages work without this. It keeps the menu's place in view, and the reader's eye on a form's error.
document.querySelector(".k-sidebar [aria-current]")?.scrollIntoView({ block: "nearest" });
document.querySelector('.kit [aria-invalid="true"]')?.focus();

// Unfold names the fields of an inline row, and the search box of a multiple choice, only for the eye.
function nameFields() {
  for (const field of document.querySelectorAll(".k-admin .tabular td :is(input, select, textarea)")) {
    const label = field.closest("[data-label]")?.dataset.label;
    if (label) field.setAttribute("aria-label", label);
  }
  for (const box of document.querySelectorAll(".k-admin .select2-container")) {
    const label = box.previousElementSibling?.labels?.[0]?.textContent.trim();
    if (label) box.querySelector("input")?.setAttribute("aria-label", label);
  }
}
addEventListener("load", nameFields);
