// Gives the Decide page, down to its hierarchies, as an SVG of the boxes and words that the browser laid out.
(() => {
  scrollTo(0, 0);
  const width = innerWidth, height = Math.ceil(document.querySelector('.hierarchies').getBoundingClientRect().bottom + 8);
  const round = n => +n.toFixed(1), escaped = text => text.replace(/[<&]/g, c => `&#${c.charCodeAt(0)};`);
  const shapes = [];
  const box = (r, fill, stroke = 'none', radius = 0) => shapes.push(
    `<rect x="${round(r.x)}" y="${round(r.y)}" width="${round(r.width)}" height="${round(r.height)}" rx="${radius}" fill="${fill}" stroke="${stroke}"/>`);
  const words = (text, r, style, fit) => shapes.push(`<text x="${round(r.x)}" y="${round(r.y + r.height / 2 + 0.35 * parseFloat(style.fontSize))}" `
    + `font-size="${round(parseFloat(style.fontSize))}" font-weight="${style.fontWeight}" fill="${fit.fill ?? style.color}"`
    + `${style.fontFamily.includes('mono') ? ' font-family="monospace"' : ''}${fit.width ? ` textLength="${round(fit.width)}" lengthAdjust="spacingAndGlyphs"` : ''}>${escaped(text)}</text>`);
  const walk = (node, parentStyle) => {
    if (node.nodeType === Node.TEXT_NODE) {
      const range = new Range(), text = node.data.trim(), start = node.data.indexOf(text);
      range.setStart(node, start);
      range.setEnd(node, start + text.length);
      const r = range.getBoundingClientRect();
      if (r.width && r.top < height) words(text, r, parentStyle, {width: r.width, fill: node.parentNode instanceof SVGElement ? parentStyle.fill : undefined});
      return;
    }
    const style = getComputedStyle(node), r = node.getBoundingClientRect();
    if (!node.checkVisibility() || r.top >= height) return;
    if (node.localName === 'path') {
      const at = node.ownerSVGElement.getBoundingClientRect();
      shapes.push(`<path transform="translate(${round(at.x)} ${round(at.y)})" d="${node.getAttribute('d')}" fill="none" stroke="${style.stroke}" stroke-width="${style.strokeWidth}"/>`);
    } else if (node.localName === 'rect') box(r, style.fill, style.stroke, 6);
    else if (node.type === 'checkbox') box(r, node.checked ? '#0b6e6e' : 'white', 'gray', 2);
    else if (style.backgroundColor !== 'rgba(0, 0, 0, 0)') {
      box(r, style.backgroundColor, style.borderBottomStyle === 'none' ? 'none' : style.borderBottomColor, Math.min(r.height / 2, parseFloat(style.borderRadius)));
    }
    if (node.localName === 'input' && node.type === 'text' && node.value) words(node.value, new DOMRect(r.x + 9, r.y, 0, r.height), style, {});
    for (const child of node.childNodes) walk(child, style);
  };
  walk(document.body);
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif">\n${shapes.join('\n')}\n</svg>\n`;
})();
