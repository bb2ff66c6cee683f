"use strict";
// Each .slider holds a film as JSON. Every position in a film is a fraction of its axis.
(() => {
  const WIDTH = 360, SHARPNESS = 2, TOP = 26, BELOW = 40, BAR = 12;

  const bytes = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));

  function fractions(base64) {
    const raw = bytes(base64);
    return Float32Array.from({ length: raw.length / 2 }, (_, i) => {
      const level = raw[2 * i] * 256 + raw[2 * i + 1];
      return level === 65535 ? NaN : level / 65534;
    });
  }

  function nearestNodes(nodes, pixels) {
    let node = 0;
    return Array.from({ length: pixels }, (_, i) => {
      while (node + 1 < nodes.length && (nodes[node] + nodes[node + 1]) / 2 < (i + 0.5) / pixels) node++;
      return node;
    });
  }

  // paintPixels fills the box with shade(column, row), counting rows upwards.
  function paintPixels(pen, box, palette, shader) {
    const width = box.width * SHARPNESS, height = box.height * SHARPNESS, last = palette.length / 3 - 1;
    const image = pen.createImageData(width, height), shade = shader(width, height);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const fraction = shade(x, height - 1 - y);
        const colour = 3 * (Number.isNaN(fraction) ? last : Math.round(fraction * (last - 1)));
        for (let part = 0; part < 3; part++) image.data[at++] = palette[colour + part];
        image.data[at++] = 255;
      }
    }
    pen.putImageData(image, box.left * SHARPNESS, TOP * SHARPNESS);
  }

  function paintCurve(pen, box, nodes, values, colour, width) {
    pen.save();
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
    pen.beginPath();
    values.forEach((value, i) => {
      const join = i > 0 && !Number.isNaN(values[i - 1]) ? "lineTo" : "moveTo";
      pen[join](box.left + nodes[i] * box.width, TOP + (1 - value) * box.height);
    });
    pen.stroke();
    pen.restore();
  }

  // side is -1 for labels to the left of x, and 1 for labels to its right.
  function paintUprightTicks(pen, axis, x, height, side) {
    pen.textAlign = side < 0 ? "right" : "left";
    for (const tick of axis.ticks) {
      const y = TOP + (1 - tick.at) * height;
      pen.fillRect(x, y - 0.5, 4 * side, 1);
      pen.fillText(tick.label, x + 7 * side, y + 4);
    }
  }

  function paintAxes(pen, box, across, upright, title) {
    const bottom = TOP + box.height, middle = box.left + box.width / 2;
    pen.strokeRect(box.left, TOP, box.width, box.height);
    paintUprightTicks(pen, upright, box.left, box.height, -1);
    pen.textAlign = "center";
    for (const tick of across.ticks) {
      pen.fillRect(box.left + tick.at * box.width - 0.5, bottom, 1, 4);
      pen.fillText(tick.label, box.left + tick.at * box.width, bottom + 17);
    }
    pen.fillText(across.label, middle, bottom + 34, box.width);
    pen.fillText(title, middle, TOP - 10, box.width);
    pen.rotate(-Math.PI / 2);
    pen.fillText(upright.label, -TOP - box.height / 2, 12, box.height);
  }

  function paint(canvas, film, screen, frame) {
    const pen = canvas.getContext("2d"), font = "12px system-ui, sans-serif";
    const [across, second] = film.axes, upright = second || screen.scale;
    pen.font = font;
    const labelRoom = (axis) => Math.ceil(Math.max(...axis.ticks.map((tick) => pen.measureText(tick.label).width))) + 9;
    const left = 18 + labelRoom(upright);
    const width = WIDTH - left - (second ? 2 * BAR + Math.max(44, labelRoom(screen.scale)) : 16);
    const box = { left, width, height: Math.round(width * film.aspect) };
    canvas.width = WIDTH * SHARPNESS;
    canvas.height = (TOP + box.height + BELOW) * SHARPNESS;
    pen.scale(SHARPNESS, SHARPNESS);
    pen.font = font;
    const values = fractions(screen.frames[frame]);
    if (second) {
      const palette = bytes(screen.palette), bar = { left: left + width + BAR, width: BAR, height: box.height };
      paintPixels(pen, box, palette, (columns, rows) => {
        const i = nearestNodes(across.nodes, columns), j = nearestNodes(second.nodes, rows);
        return (x, y) => values[i[x] * second.nodes.length + j[y]];
      });
      paintPixels(pen, bar, palette, (_, rows) => (_, y) => y / (rows - 1));
      pen.strokeRect(bar.left, TOP, BAR, bar.height);
      paintUprightTicks(pen, screen.scale, bar.left + BAR, bar.height, 1);
    } else {
      paintCurve(pen, box, across.nodes, fractions(screen.exact[frame]), "#c8c8c8", 5);
      paintCurve(pen, box, across.nodes, values, "#0072b2", 1.6);
    }
    const title = `${screen.scale.label} at ${film.times[frame]}`;
    canvas.setAttribute("aria-label", title);
    paintAxes(pen, box, across, upright, title);
  }

  for (const slider of document.querySelectorAll(".slider")) {
    const film = JSON.parse(slider.firstElementChild.textContent);
    const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
    const label = add(slider, "label", { textContent: "Time" });
    const input = add(label, "input", { type: "range", min: 0, max: film.times.length - 1, value: 0 });
    const output = add(label, "output"), screens = add(slider, "div", { className: "screens" });
    const canvases = film.screens.map(() => add(screens, "canvas", { role: "img" }));
    add(slider, "p", { textContent: film.note });
    const show = () => {
      output.textContent = film.times[input.valueAsNumber];
      film.screens.forEach((screen, i) => paint(canvases[i], film, screen, input.valueAsNumber));
    };
    input.addEventListener("input", show);
    show();
    slider.hidden = false;
  }
})();
