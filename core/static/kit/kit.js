// Pages work without this. It keeps the menu's place in view, and the reader's eye on a form's error.
document.querySelector(".k-sidebar [aria-current]")?.scrollIntoView({ block: "nearest" });
document.querySelector('.kit [aria-invalid="true"]')?.focus();
