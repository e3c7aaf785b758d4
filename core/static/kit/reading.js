// Pages work without this. It says typed dates in words, and links the clauses that sentences cite.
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

  function addCalendar(field) {
    const frame = element("span", { className: "k-dated" });
    const picker = element("input", { type: "date", tabIndex: -1 });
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

  for (const field of document.querySelectorAll('[data-day], [type="date"], [type="datetime-local"], .vDateField')) {
    const echo = element("output", { className: "k-echo" });
    const isTyped = "day" in field.dataset;
    (isTyped ? addCalendar(field) : field.matches(".vDateField") ? field.parentElement : field).after(echo);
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

  const main = document.getElementById("main");
  if (main) {
    linkClauses(main);
    new MutationObserver((changes) => {
      for (const change of changes) for (const node of change.addedNodes) if (node.nodeType === 1) linkClauses(node);
    }).observe(main, { childList: true, subtree: true });
  }
  document.querySelector(".k-tabs [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
})();
