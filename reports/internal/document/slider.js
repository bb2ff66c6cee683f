"use strict";
// Each .slider holds its data as JSON. Every position in them is a fraction of its axis.
(() => {
  const WIDTH = 360, SHARPNESS = 2, TOP = 26, BELOW = 40, BAR = 12;

  const bytes = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));

  // decode undoes the encode of the chart package. It gives each value as a fraction of its scale, or NaN.
  async function decode(base64, levels) {
    if (!base64) return new Float32Array();
    const stream = new Blob([bytes(base64)]).stream().pipeThrough(new DecompressionStream("deflate"));
    const raw = new Uint8Array(await new Response(stream).arrayBuffer()), count = raw.length / 2;
    let level = 0;
    return Float32Array.from({ length: count }, (_, i) => {
      level = (level + raw[i] * 256 + raw[count + i] - 128) & 65535;
      return level === levels ? NaN : level / (levels - 1);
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
  function paintPixels(context, box, palette, shader) {
    const width = box.width * SHARPNESS, height = box.height * SHARPNESS, last = palette.length / 3 - 1;
    const image = context.createImageData(width, height), shade = shader(width, height);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const fraction = shade(x, height - 1 - y);
        const colour = 3 * (Number.isNaN(fraction) ? last : Math.round(fraction * (last - 1)));
        for (let part = 0; part < 3; part++) image.data[at++] = palette[colour + part];
        image.data[at++] = 255;
      }
    }
    context.putImageData(image, box.left * SHARPNESS, TOP * SHARPNESS);
  }

  function paintCurve(context, box, nodes, values, colour, width) {
    context.save();
    Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
    context.beginPath();
    values.forEach((value, i) => {
      const join = i > 0 && !Number.isNaN(values[i - 1]) ? "lineTo" : "moveTo";
      context[join](box.left + nodes[i] * box.width, TOP + (1 - value) * box.height);
    });
    context.stroke();
    context.restore();
  }

  // side is -1 for labels to the left of x, and 1 for labels to its right.
  function paintUprightTicks(context, axis, x, height, side) {
    context.textAlign = side < 0 ? "right" : "left";
    for (const tick of axis.ticks) {
      const y = TOP + (1 - tick.at) * height;
      context.fillRect(x, y - 0.5, 4 * side, 1);
      context.fillText(tick.label, x + 7 * side, y + 4);
    }
  }

  function paintAxes(context, box, across, upright, title) {
    const bottom = TOP + box.height, middle = box.left + box.width / 2;
    context.strokeRect(box.left, TOP, box.width, box.height);
    paintUprightTicks(context, upright, box.left, box.height, -1);
    context.textAlign = "center";
    for (const tick of across.ticks) {
      context.fillRect(box.left + tick.at * box.width - 0.5, bottom, 1, 4);
      context.fillText(tick.label, box.left + tick.at * box.width, bottom + 17);
    }
    context.fillText(across.label, middle, bottom + 34, box.width);
    context.fillText(title, middle, TOP - 10, box.width);
    context.rotate(-Math.PI / 2);
    context.fillText(upright.label, -TOP - box.height / 2, 12, box.height);
  }

  function paint(canvas, data, plot, frame) {
    const context = canvas.getContext("2d"), font = "12px system-ui, sans-serif";
    const [across, second] = data.axes, upright = second || plot.scale;
    context.font = font;
    const labelRoom = (axis) => Math.ceil(Math.max(...axis.ticks.map((tick) => context.measureText(tick.label).width))) + 9;
    const left = 18 + labelRoom(upright);
    const width = WIDTH - left - (second ? 2 * BAR + Math.max(44, labelRoom(plot.scale)) : 16);
    const box = { left, width, height: Math.round(width * data.aspect) };
    canvas.width = WIDTH * SHARPNESS;
    canvas.height = (TOP + box.height + BELOW) * SHARPNESS;
    context.scale(SHARPNESS, SHARPNESS);
    context.font = font;
    const nodes = plot.frames.length / data.times.length, now = (all) => all.subarray(frame * nodes, (frame + 1) * nodes);
    const values = now(plot.frames);
    if (second) {
      const palette = bytes(plot.palette), bar = { left: left + width + BAR, width: BAR, height: box.height };
      paintPixels(context, box, palette, (columns, rows) => {
        const i = nearestNodes(across.nodes, columns), j = nearestNodes(second.nodes, rows);
        return (x, y) => values[i[x] * second.nodes.length + j[y]];
      });
      paintPixels(context, bar, palette, (_, rows) => (_, y) => y / (rows - 1));
      context.strokeRect(bar.left, TOP, BAR, bar.height);
      paintUprightTicks(context, plot.scale, bar.left + BAR, bar.height, 1);
    } else {
      paintCurve(context, box, across.nodes, now(plot.exact), "#c8c8c8", 5);
      paintCurve(context, box, across.nodes, values, "#0072b2", 1.6);
    }
    const title = `${plot.scale.label} at ${data.times[frame]}`;
    canvas.setAttribute("aria-label", title);
    paintAxes(context, box, across, upright, title);
  }

  document.querySelectorAll(".slider").forEach(async (slider) => {
    const data = JSON.parse(slider.firstElementChild.textContent);
    for (const plot of data.plots) {
      [plot.frames, plot.exact] = [await decode(plot.frames, plot.levels), await decode(plot.exact, plot.levels)];
    }
    const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
    const label = add(slider, "label", { textContent: "Time" });
    const input = add(label, "input", { type: "range", min: 0, max: data.times.length - 1, value: 0 });
    const output = add(label, "output"), plots = add(slider, "div", { className: "plots" });
    const canvases = data.plots.map(() => add(plots, "canvas", { role: "img" }));
    add(slider, "p", { textContent: data.note });
    const show = () => {
      output.textContent = data.times[input.valueAsNumber];
      data.plots.forEach((plot, i) => paint(canvases[i], data, plot, input.valueAsNumber));
    };
    input.addEventListener("input", show);
    show();
    slider.hidden = false;
  });
})();
