// The layout behind core.files.pdf. Every string comes from the JSON input and is shown as it is.
#let doc = json(bytes(sys.inputs.document))
#let navy = rgb("#12395b")
#let grey = rgb("#56626e")
#let shade = rgb("#eef3f8")
#let hairline = 0.4pt + rgb("#cfd8e1")

#set document(title: doc.title)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: doc.language, number-width: "tabular")
#set page(
  paper: "a4",
  flipped: doc.landscape,
  margin: (x: 17mm, top: 17mm, bottom: 20mm),
  footer: context {
    set text(8.5pt, fill: grey)
    grid(columns: (1fr, auto), gutter: 1em, doc.footer, counter(page).display("1 / 1", both: true))
  },
)
#show heading: set text(12pt, fill: navy)
#show heading: set block(above: 1.6em, below: 0.7em)

// Sums line up by their last digit.
#let aligned(value) = if value.match(regex("^[-0-9.,\\s]+₸$")) == none { value } else {
  context box(width: calc.max(95pt, measure(value).width), align(right, value))
}

#let facts(part) = table(
  columns: (2fr, 3fr),
  stroke: (bottom: hairline, rest: none),
  inset: (x: 6pt, y: 4.5pt),
  ..part.items.map(((label, value)) => (text(fill: grey, label), aligned(value))).flatten(),
)

#let rows(part) = {
  if part.rows.len() == 0 { return block(text(fill: grey, part.empty)) }
  let count = part.headers.len()
  let crowded = count > if doc.landscape { 9 } else { 6 }
  set text(if crowded { 8pt } else { 9.5pt })
  let build(columns, body) = table(
    columns: columns,
    align: (x, y) => (if part.right.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: (bottom: hairline, rest: none),
    inset: (x: if crowded { 3.5pt } else { 6pt }, y: 4.5pt),
    fill: (_, y) => if y == 0 { shade },
    table.header(..part.headers.map(name => text(fill: navy, weight: "bold", name))),
    ..body.flatten(),
    ..part.total.map(value => table.cell(stroke: (top: 0.7pt + navy), strong(value))),
  )
  // A table with room to spare gives it to its widest text column; a full one lets every column wrap.
  layout(room => {
    let longest = range(count).map(x => part.rows.fold("", (best, row) => {
      if row.at(x).len() > best.len() { row.at(x) } else { best }
    }))
    let roomy = measure(build(count, (longest,))).width < room.width
    build(range(count).map(x => if roomy and x == part.widest { 1fr } else { auto }), part.rows)
  })
}

#let paragraph(part) = if part.style == "strong" {
  block(width: 100%, fill: shade, stroke: (left: 2.5pt + navy), inset: 9pt, strong(part.text))
} else if part.style == "small" {
  block(text(8.5pt, fill: grey, part.text))
} else {
  par(part.text)
}

#let signatures(part) = block(breakable: false, above: 2em, grid(
  columns: (1fr, 1fr),
  gutter: 2em,
  align: bottom,
  ..part.signers.map(((role, name)) => stack(
    spacing: 4pt,
    v(1.6em),
    name,
    line(length: 100%, stroke: 0.5pt + grey),
    text(8.5pt, fill: grey, role),
  )),
))

#block(width: 100%, stroke: (bottom: 1.2pt + navy), inset: (bottom: 9pt), below: 1.3em, {
  block(below: 1.2em, {
    text(10pt, fill: navy, weight: "bold", doc.issuer)
    if doc.issuer_details != "" { linebreak(); text(8pt, fill: grey, doc.issuer_details) }
  })
  block(below: 0.9em, text(19pt, fill: navy, weight: "bold", doc.title))
  if doc.subtitle != "" { block(text(11.5pt, fill: grey, doc.subtitle)) }
})

#let layouts = (
  heading: part => heading(part.text),
  paragraph: paragraph,
  facts: facts,
  table: rows,
  signatures: signatures,
)
#for part in doc.blocks {
  if part.at("title", default: "") != "" { heading(part.title) }
  layouts.at(part.kind)(part)
}
