const WIDTH = 720;
const ROW = 20;
const BARS = { left: 190, width: 400 };

/** A bar for each contender, as SVG. Each workload has its own scale, on which the slowest fills the width. */
export function drawChart(results) {
  const marks = [];
  let y = 16;
  for (const [workload, contenders] of Object.entries(results)) {
    const slowest = Math.max(...contenders.map(({ seconds }) => seconds));
    marks.push(`<text x="12" y="${y + 12}" font-weight="bold">${workload}</text>`);
    for (const [index, { contender, seconds }] of contenders.entries()) {
      const width = Math.round((BARS.width * seconds) / slowest);
      const ratio = index === 0 ? "" : ` (${(seconds / contenders[0].seconds).toFixed(1)}×)`;
      marks.push(
        `<text x="${BARS.left - 8}" y="${y + 12}" text-anchor="end">${contender}</text>`,
        `<rect x="${BARS.left}" y="${y}" width="${width}" height="15" fill="${index === 0 ? "#b7791f" : "#a0aec0"}"/>`,
        `<text x="${BARS.left + width + 6}" y="${y + 12}">${seconds.toFixed(2)} s${ratio}</text>`,
      );
      y += ROW;
    }
    y += ROW / 2;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y}" font-family="sans-serif" font-size="13" fill="#1a202c">`,
    "<title>Seconds from start to finish. Shorter is better.</title>",
    `<rect width="${WIDTH}" height="${y}" fill="#fff"/>`,
    ...marks,
    "</svg>\n",
  ].join("\n");
}
