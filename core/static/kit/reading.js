// Pages work without this. It takes dates day first and says them in words, and links cited clauses.
(() => {
  const words = JSON.parse(document.getElementById("k-words").textContent);
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function dateIn(text) {
    const iso = /^(\d{4})-(\d\d?)-(\d\d?)(?:[T ].*)?$/.exec(text);
    const dayFirst = new RegExp(`^(\\d\\d?)${words.marks}(\\d\\d?)${words.marks}(\\d{4}|\\d\\d)(?:,? .*)?$`).exec(text);
    if (!iso && !dayFirst) return null;
    let [year, month, day] = (iso ? iso.slice(1) : dayFirst.slice(1).reverse()).map(Number);
    if (year < 100) year += year < 69 ? 2000 : 1900;
    const date = new Date(Date.UTC(year, month - 1, day));
    return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date : null;
  }

  // A browser's own date field follows the browser's language, in which 07.12 may be 12 July.
  function takeDayFirst(field) {
    const given = field.value || field.getAttribute("value") || "";
    Object.assign(field, { placeholder: words.hints[field.type], type: "text", autocomplete: "off" });
    field.dataset.day = "";
    field.value = given.replace(/^(\d{4})-(\d\d)-(\d\d)/, "$3.$2.$1").replace("T", " ");
    const frame = element("span", { className: "k-dated" });
    const picker = element("input", { type: "date", tabIndex: -1, className: "k-picker" });
    const button = element("button", { type: "button", ariaLabel: words.calendar });
    button.innerHTML = '<span class="k-icon" data-icon="calendar_month" aria-hidden="true"></span>';
    button.onclick = () => {
      picker.value = dateIn(field.value.trim())?.toISOString().slice(0, 10) ?? "";
      picker.showPicker();
    };
    picker.onchange = () => {
      const hour = / \d\d?:.*/.exec(field.value)?.[0] ?? "";
      field.value = picker.value && picker.value.split("-").reverse().join(".") + hour;
      for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
    };
    const hadFocus = field === document.activeElement;
    field.replaceWith(frame);
    frame.append(field, picker, button);
    if (hadFocus) field.focus();
    return frame;
  }

  function echoDate(field) {
    // The admin's pattern row is copied for each new row, and a copy would have no listeners.
    if (field.matches('.k-picker, [data-day], [name*="__prefix__"]')) return;
    const echo = element("output", { className: "k-echo" });
    if (field.type === "text") field.parentElement.after(echo);
    else if (words.hints) takeDayFirst(field).after(echo);
    else {
      // It was typed day first, and the reader has since changed to English.
      if (!field.value) field.value = dateIn(field.getAttribute("value") ?? "")?.toISOString().slice(0, 10) ?? "";
      field.after(echo);
    }
    const say = () => {
      const date = dateIn(field.value.trim());
      echo.textContent = date
        ? `${date.getUTCDate()} ${words.months[date.getUTCMonth()]} ${date.getUTCFullYear()}, ${words.weekdays[(date.getUTCDay() + 6) % 7]}`
        : "";
    };
    for (const type of ["input", "focus", "blur"]) field.addEventListener(type, say);
    say();
  }

  function linkClauses(root) {
    const citation = new RegExp(words.citation, "g");
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      const found = [...text.data.matchAll(citation)];
      if (!found.length || text.parentElement.closest("a, button, h1, label, option, script, summary, svg, textarea")) continue;
      // One wrapper, so that a flex parent still sees one item.
      const sentence = element("span", {});
      let from = 0;
      for (const { 0: cited, 1: book, 2: clauses, index } of found) {
        const href = `${words.rules}${book}/${clauses.replaceAll(" ", "")}/`;
        sentence.append(text.data.slice(from, index), element("a", { className: "k-clause", href, textContent: cited }));
        from = index + cited.length;
      }
      sentence.append(text.data.slice(from));
      text.replaceWith(sentence);
    }
  }

  function enhance(root) {
    root.querySelectorAll('[type="date"], [type="datetime-local"], .vDateField').forEach(echoDate);
    linkClauses(root);
  }

  const main = document.getElementById("main");
  if (main) {
    enhance(main);
    new MutationObserver((changes) => {
      for (const change of changes) for (const node of change.addedNodes) if (node.nodeType === 1) enhance(node);
    }).observe(main, { childList: true, subtree: true });
  }
  document.querySelector(".k-tabs [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
})();
