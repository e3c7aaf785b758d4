// Pages work without this. It keeps the menu's place in view, and the reader's eye on a form's error.
document.querySelector(".k-sidebar [aria-current]")?.scrollIntoView({ block: "nearest" });
document.querySelector('.kit [aria-invalid="true"]')?.focus();

// Unfold names the fields of an inline row only for the eye.
for (const field of document.querySelectorAll(".k-admin .tabular td :is(input, select, textarea)")) {
  const label = field.closest("[data-label]")?.dataset.label;
  if (label) field.setAttribute("aria-label", label);
}
