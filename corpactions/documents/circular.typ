// The layout of a circular. The document arrives as JSON, and its strings are never evaluated.
#let doc = json(bytes(sys.inputs.document))
#let ink = rgb("#14304f")
#let grey = rgb("#525c68")
#let alert = rgb("#9b1c1c")
#let wash = rgb("#f1f4f8")
#let hairline = 0.4pt + rgb("#c5ccd6")
#let label-width = 58mm
#let value-width = 104mm

// Lines break at spaces only, so that the text layer reads back as typed.
// A word that is wider than its column is cut, with a mark at each cut.
#let pieces(word, width) = {
  let mark = sys.inputs.continued
  let lines = ("",)
  for character in word.clusters() {
    if measure(lines.last() + character + mark).width > width {
      lines.last() += mark
      lines.push("")
    }
    lines.last() += character
  }
  lines.map(box).join(linebreak())
}
// A day stays with its month, and a currency with its amount.
#let pair = regex("\\b(\\d\\d?\\.? \\p{Lu}\\p{Ll}{2,8}|[A-Z]{3} \\d)")
#let bound(string) = string.replace(pair, found => found.text.replace(" ", "\u{a0}"))
#let inner-mark = regex("\W.") // compiling it for each word would take longer than the layout
#let words(string, width: value-width) = bound(string).split(" ").map(word => {
  if word.len() > 12 {
    context if measure(word).width > width { pieces(word, width) } else { box(word) }
  } else if word.contains(inner-mark) { box(word) } else { word }
}).join(" ")

#let rows(entries, ..style) = table(
  columns: (label-width, 1fr),
  ..style,
  ..entries.map(entry => (text(fill: grey, entry.label), words(entry.value))).flatten(),
)

#let draw(part) = if part.type == "paragraph" {
  // A sentence that leads into a formula stays on the formula's page.
  block(sticky: part.text.ends-with(":"), par(words(part.text)))
} else if part.type == "formula" {
  block(width: 100%, fill: wash, inset: (x: 10pt, y: 8pt), breakable: false,
    part.lines.map(words).join(linebreak()))
} else if part.type == "rows" {
  rows(part.rows)
} else if part.type == "table" {
  let cell = words.with(width: 50mm)
  table(
    columns: (label-width, 1fr, 1fr),
    table.header(..part.head.map(strong)),
    ..part.rows.map(((label, old, new)) => (text(fill: grey, label), cell(old), strong(cell(new)))).flatten(),
  )
}

#let (year, month, day) = doc.date.split("-").map(int)
#set document(
  title: doc.name + " – " + doc.title,
  author: doc.exchange,
  date: datetime(year: year, month: month, day: day),
)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: doc.language, hyphenate: false, ligatures: false)
#set par(leading: 0.58em, spacing: 1.1em)
#set table(stroke: (_, _) => (bottom: hairline), inset: (left: 0pt, right: 6pt, y: 4.2pt))
#set page(paper: "a4", margin: (x: 22mm, top: 22mm, bottom: 25mm), footer: context {
  set text(size: 9pt, fill: grey)
  let (page, pages) = (counter(page).get().first(), counter(page).final().first())
  align(right, doc.footer.replace("{page}", str(page)).replace("{pages}", str(pages)))
})
#show heading: set text(fill: ink, size: 12.5pt)
#show heading: set block(above: 1.5em, below: 0.85em)
#show heading.where(level: 1): set text(size: 18pt)

#block(width: 100%, stroke: (bottom: 1.6pt + ink), inset: (bottom: 9pt), below: 10pt, {
  set text(fill: ink, size: 15pt)
  grid(columns: (1fr, auto), column-gutter: 8mm, strong(words(doc.exchange, width: 95mm)), doc.name)
})
#block(width: 100%, stroke: (bottom: hairline), inset: (bottom: 7pt), {
  set text(size: 10pt)
  rows(doc.header, stroke: none, inset: (left: 0pt, y: 3pt))
})

#if doc.high_priority != "" {
  block(fill: alert, inset: (x: 6pt, y: 4pt), above: 14pt, text(fill: white, size: 9pt, strong(doc.high_priority)))
  v(-14pt)
}
#heading(level: 1, words(doc.title, width: 160mm))
#block(width: 100%, fill: wash, stroke: (left: 2.4pt + ink), inset: 10pt, above: 14pt, {
  heading(level: 2, doc.summary_heading)
  par(words(doc.summary))
})

#for (index, section) in doc.sections.enumerate(start: 1) {
  heading(level: 2, str(index) + ". " + section.heading)
  for (place, part) in section.blocks.enumerate(start: 1) {
    // The signatures never stand alone on a page.
    let is-last = index == doc.sections.len() and place == section.blocks.len()
    if is-last { block(sticky: true, draw(part)) } else { draw(part) }
  }
}

#block(breakable: false, above: 2.2em, {
  par(words(doc.closing))
  v(1.2em)
  grid(columns: (1fr, 1fr), column-gutter: 14mm, align: bottom, ..doc.signatures.map(signature => {
    block(width: 100%, stroke: (bottom: 0.5pt + ink), inset: (bottom: 5pt), below: 5pt,
      emph(words(signature.line, width: 72mm)))
    text(size: 9pt, fill: grey, signature.role)
  }))
  if sys.inputs.note != "" { block(above: 2em, text(size: 9pt, fill: grey, sys.inputs.note)) }
})
