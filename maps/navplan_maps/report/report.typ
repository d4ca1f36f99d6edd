// Lays out the blocks of blocks.py.
#let data = json(bytes(sys.inputs.document))
#let (ink, faint, accent) = (rgb("#1d2b36"), rgb("#55636e"), rgb("#17446b"))
#let tones = (holds: rgb("#0b7a55"), violation: rgb("#c21f2b"), warning: rgb("#a05a00"), info: rgb("#4d7393"))

#set document(title: data.title + ": " + data.subject)
#set text(font: ("Libertinus Serif", "New Computer Modern Math"), size: 10pt, fill: ink, lang: data.language)
#set par(spacing: 0.8em, leading: 0.5em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 20mm, bottom: 18mm),
  header: text(8pt, grid(
    columns: (1fr, auto), column-gutter: 8pt, align: bottom,
    context if here().page() > 1 {
      let above = query(heading).filter(it => it.level < 3 and it.location().page() < here().page())
      // What the page carries on with, unless it opens with a heading of its own.
      let opens = query(heading).any(it => it.level < 3 and it.location().page() == here().page() and it.location().position().y < 30mm)
      text(fill: faint, if above.len() > 0 and not opens { above.last().body } else { data.subject })
    },
    text(fill: tones.warning, weight: "bold", data.warning),
  )),
  footer: context text(8pt, fill: faint, data.footer + h(1fr) + counter(page).display("1 / 1", both: true)),
)
// A name with no spaces must still break rather than run off the page.
#show regex("[^\\s]{66,}"): word => word.text.clusters().join(sym.zws)
#show heading: set text(fill: accent)
#show heading.where(level: 1): it => block(
  width: 100%, above: 1.5em, below: 0.8em, stroke: (bottom: 0.8pt + accent), inset: (bottom: 4pt), sticky: true, text(14pt, it),
)
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 3): set text(10pt, fill: ink)

#let figures(it) = {
  set text(8.5pt, number-width: "tabular")
  // Spare width goes to the columns of prose, or is shared among all if there are none.
  let columns = it.wordy.map(wordy => if wordy { 1fr } else { auto })
  let cell(index, body) = table.cell(align: if it.numeric.at(index) { right } else { left }, body)
  let gap(x) = x > 0 and it.numeric.at(x - 1) and not it.numeric.at(x) and it.head.at(x) != ""
  let build(columns) = table(
    columns: columns,
    inset: (x, _) => (left: if gap(x) { 10pt } else { 3pt }, right: 3pt, y: 2.6pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.3pt + rgb("#d5dce2") }),
    fill: (_, y) => if it.strong.contains(y - 1) { rgb("#eaf2f8") },
    table.header(..it.head.enumerate().map(((x, name)) => cell(x, align(bottom, strong(name))))),
    ..it.rows.enumerate().map(((y, row)) => row.enumerate().map(((x, body)) => {
      cell(x, if it.strong.contains(y) { strong(body) } else { body })
    })).flatten(),
  )
  block(breakable: it.rows.len() > 20, above: 0.7em, below: 1em, if columns.contains(1fr) { build(columns) } else {
    layout(room => {
      let widths = range(it.head.len()).map(x => {
        let cells = it.rows.enumerate().map(((y, row)) => if it.strong.contains(y) { strong(row.at(x)) } else { row.at(x) })
        measure((strong(it.head.at(x)), ..cells.dedup()).join(linebreak())).width + if gap(x) { 13.1pt } else { 6.1pt }
      })
      let spare = (room.width - widths.sum()) / widths.len()
      build(if spare > 0pt { widths.map(width => width + spare) } else { columns })
    })
  })
}

#let working(it) = block(breakable: false, above: 0.9em, {
  set text(8.5pt)
  block(below: 0.5em, text(9pt, weight: "bold", it.title))
  // Formulas have no spaces to break at.
  show regex("[·/]"): sign => sign + sym.zws
  grid(
    columns: (10fr, 12fr, 62pt, 14pt), column-gutter: 6pt, row-gutter: 4.2pt,
    ..it.lines.map(((formula, numbers, result, mark)) => (formula, numbers, strong(result), text(fill: faint, mark))).flatten(),
  )
})

#let show-block(it) = if it.kind == "heading" {
  if it.new_page { pagebreak(weak: true) }
  heading(level: it.level, numbering: if it.level == 1 { "1" }, outlined: it.level == 1, bookmarked: it.level < 3, it.text)
} else if it.kind == "text" {
  let tone = tones.at(it.style, default: ink)
  let body = if it.lead != "" { text(fill: tone, weight: "bold", it.lead + " ") } + it.text
  if it.style == "body" { block(sticky: true, body) } else if it.style == "note" { block(text(8.5pt, fill: faint, body)) } else {
    block(stroke: (left: 1.8pt + tone), inset: (left: 6pt, y: 1.5pt), breakable: false, text(9.3pt, body))
  }
} else if it.kind == "table" {
  figures(it)
} else if it.kind == "working" {
  working(it)
} else if it.kind == "drawing" {
  block(breakable: false, above: 0.8em, {
    if it.title != "" { block(below: 0.35em, text(9pt, weight: "bold", it.title)) }
    image(bytes(it.svg), format: "svg")
    if it.caption != "" { block(above: 0.45em, text(8.5pt, fill: faint, it.caption)) }
  })
} else if it.kind == "row" {
  grid(columns: (1fr,) * it.columns, column-gutter: if it.columns > 2 { 6pt } else { 10pt }, row-gutter: 9pt, ..it.blocks.map(show-block))
} else {
  block(breakable: false, above: 1.4em, {
    heading(level: 2, outlined: false, it.title)
    outline(title: none)
  })
}

#text(11pt, fill: accent, tracking: 0.06em, upper(data.title))
#block(above: 0.7em, below: 0.8em, text(21pt, weight: "bold", data.subject))
#for it in data.blocks { show-block(it) }
