// Draws a scene on the canvas in `figure`, as raster.rs and marks.rs do, and lets the reader turn it.
// It needs no graphics processor.
function showScene(figure, scene) {
  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
  const vertices = new Float32Array(bytes(scene.vertices).buffer);
  const faces = new Uint32Array(bytes(scene.faces).buffer);
  const canvas = figure.querySelector("canvas");
  const pen = canvas.getContext("2d");
  const buffer = document.createElement("canvas");
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const start = () => ({ theta: scene.view[0], phi: scene.view[1], zoom: 1, x: 0, y: 0 });
  let view = start(), shades = null, frame = 0, settling = 0;

  // Right, down, and towards the eye.
  function axes({ theta, phi }) {
    const [t, p] = [theta, phi].map((degrees) => (degrees * Math.PI) / 180);
    const { sin, cos } = Math;
    return [[-sin(p), cos(p), 0], [cos(t) * cos(p), cos(t) * sin(p), -sin(t)], [sin(t) * cos(p), sin(t) * sin(p), cos(t)]];
  }

  // The scale suits the first view, so that it does not change as the object turns.
  function projection(width, height) {
    const points = scene.marks.flatMap((mark) => mark.points), [right, down, towards] = axes(view);
    const reach = (axis) => Math.max(...points.map((point) => Math.abs(dot(point, axis))));
    const first = axes(start());
    const scale = view.zoom * Math.min((0.42 * width) / reach(first[0]), (0.45 * height) / reach(first[1]));
    return (p) => [width * (0.5 + view.x) + scale * dot(p, right), height * (0.5 + view.y) + scale * dot(p, down), scale * dot(p, towards)];
  }

  // Keeps, for each pixel, the height and the colour of the nearest face of one material.
  function scan(material, seen, width, height) {
    const heights = new Float32Array(width * height).fill(-Infinity), colors = new Uint8ClampedArray(3 * width * height);
    const own = scene.paints[material].color, hasCurrent = shades && material === scene.metal;
    for (let f = 0; f < faces.length; f += 4) {
      if (faces[f + 3] !== material) continue;
      const a = 3 * faces[f], b = 3 * faces[f + 1], c = 3 * faces[f + 2];
      const ax = seen[a], ay = seen[a + 1], az = seen[a + 2];
      const ux = seen[b] - ax, uy = seen[b + 1] - ay, uz = seen[b + 2] - az;
      const vx = seen[c] - ax, vy = seen[c + 1] - ay, vz = seen[c + 2] - az;
      const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, area = ux * vy - uy * vx;
      const length = Math.sqrt(nx * nx + ny * ny + area * area) * Math.sign(area);
      const light = 0.42 + (0.2 * area) / length + 0.5 * Math.max(0, (-0.35 * nx - 0.55 * ny + 0.76 * area) / length);
      const sa = hasCurrent ? shades[a / 3] : 255, sb = hasCurrent ? shades[b / 3] : 255, sc = hasCurrent ? shades[c / 3] : 255;
      const isKnown = Math.max(sa, sb, sc) < 255, brightness = isKnown ? 0.7 + 0.3 * light : light;
      const left = Math.max(0, Math.ceil(ax + Math.min(0, ux, vx) - 0.5)), right = Math.min(width - 1, ax + Math.max(0, ux, vx) - 0.5);
      const top = Math.max(0, Math.ceil(ay + Math.min(0, uy, vy) - 0.5)), bottom = Math.min(height - 1, ay + Math.max(0, uy, vy) - 0.5);
      for (let y = top; y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const px = x + 0.5 - ax, py = y + 0.5 - ay, at = y * width + x;
          const u = (px * vy - py * vx) / area, v = (ux * py - uy * px) / area, z = az + u * uz + v * vz;
          if (!(u >= -1e-6 && v >= -1e-6 && u + v <= 1 + 1e-6 && z > heights[at])) continue;
          const color = isKnown ? scene.palette[Math.round(sa + u * (sb - sa) + v * (sc - sa))] : own;
          heights[at] = z;
          for (let part = 0; part < 3; part++) colors[3 * at + part] = brightness * color[part];
        }
      }
    }
    const { opacity } = scene.paints[material];
    return { heights, colors, opacity: shades && !hasCurrent ? 0.25 : opacity, lead: opacity === 1 ? 0.4 : 0 };
  }

  function shade(width, height) {
    const project = projection(width, height), seen = new Float64Array(vertices.length);
    for (let n = 0; n < vertices.length; n += 3) seen.set(project(vertices.subarray(n, n + 3)), n);
    const layers = materials.map((material) => scan(material, seen, width, height));
    const image = new ImageData(width, height), pixels = image.data.fill(255), hits = [];
    for (let at = 0; at < width * height; at++) {
      let count = 0;
      for (const layer of layers) {
        if (layer.heights[at] === -Infinity) continue;
        let place = count++;
        for (; place && hits[place - 1].heights[at] + hits[place - 1].lead > layer.heights[at] + layer.lead; place--) hits[place] = hits[place - 1];
        hits[place] = layer;
      }
      for (let n = 0; n < count; n++) {
        for (let part = 0; part < 3; part++) pixels[4 * at + part] += hits[n].opacity * (hits[n].colors[3 * at + part] - pixels[4 * at + part]);
      }
    }
    return image;
  }

  function drawMark({ points, label, color, arrow }, project, width, height) {
    const path = points.map(project), [[x0, y0], [x, y]] = path.slice(-2), length = Math.hypot(x - x0, y - y0);
    const [dx, dy] = length > 1 ? [(x - x0) / length, (y - y0) / length] : [0, 0];
    const trace = (corners) => { pen.beginPath(); corners.forEach((corner) => pen.lineTo(corner[0], corner[1])); };
    Object.assign(pen, { strokeStyle: color, fillStyle: arrow ? color : "#000", lineWidth: arrow ? 2 : 0.8 });
    pen.setLineDash(arrow ? [] : [3, 4]);
    trace(path);
    pen.stroke();
    let at = length > 1 ? [x + 8 * dx - 11 * dy, y + 8 * dy + 11 * dx] : [x - 9, y + 11];
    if (arrow) {
      trace([[x + 2 * dx, y + 2 * dy], ...[4.4, -4.4].map((side) => [x - 11 * dx + side * dy, y - 11 * dy - side * dx])]);
      pen.fill();
    } else {
      if (length <= 1) return;
      const [mx, my] = [(x + x0) / 2, (y + y0) / 2], side = Math.sign(-dy * (mx - width / 2) + dx * (my - height / 2)) || 1;
      at = [mx - side * dy * (8 + pen.measureText(label).width / 2), my + side * dx * 14];
    }
    pen.setLineDash([]);
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3 });
    pen.strokeText(label, ...at);
    pen.fillText(label, ...at);
  }

  function draw(samples) {
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width || !height) return;
    [buffer.width, buffer.height] = [width, height].map((length) => Math.ceil(samples * length));
    buffer.getContext("2d").putImageData(shade(buffer.width, buffer.height), 0, 0);
    [canvas.width, canvas.height] = [width, height].map((length) => Math.round(devicePixelRatio * length));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.drawImage(buffer, 0, 0, width, height);
    Object.assign(pen, { font: "14px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    const project = projection(width, height);
    scene.marks.forEach((mark) => drawMark(mark, project, width, height));
  }

  // Coarsely while it moves, and finely when it has come to rest.
  function change(changes) {
    Object.assign(view, changes);
    cancelAnimationFrame(frame);
    clearTimeout(settling);
    frame = requestAnimationFrame(() => { draw(0.7); settling = setTimeout(draw, 200, 2); });
  }

  const turn = (right, down) => change({ phi: view.phi - right, theta: Math.min(180, Math.max(0, view.theta - down)) });
  const zoom = (factor) => change({ zoom: Math.min(500, Math.max(0.2, view.zoom * factor)), x: view.x * factor, y: view.y * factor });
  const materials = [...new Set(faces.filter((_, n) => n % 4 === 3))];
  let last = null;
  canvas.onpointerdown = (event) => { last = event; canvas.setPointerCapture(event.pointerId); };
  canvas.onpointerup = canvas.onpointercancel = () => { last = null; };
  canvas.onpointermove = (event) => {
    if (last?.pointerId !== event.pointerId) return;
    const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
    last = event;
    if (event.shiftKey) change({ x: view.x + right / canvas.clientWidth, y: view.y + down / canvas.clientHeight });
    else turn(0.4 * right, 0.4 * down);
  };
  canvas.onwheel = (event) => { event.preventDefault(); zoom(1.15 ** -Math.sign(event.deltaY)); };
  canvas.ondblclick = () => change(start());
  canvas.onkeydown = (event) => {
    const steps = { ArrowLeft: [-5, 0], ArrowRight: [5, 0], ArrowUp: [0, -5], ArrowDown: [0, 5] }[event.key];
    const factor = { "+": 1.15, "-": 1 / 1.15 }[event.key];
    if (steps || factor) event.preventDefault();
    if (steps) turn(...steps);
    if (factor) zoom(factor);
  };
  addEventListener("resize", () => change({}));

  if (scene.currents.length) {
    const [row, menu, scale, bar] = ["p", "select", "span", "span"].map((tag) => document.createElement(tag));
    ["materials", ...scene.currents.map((current) => current.name)].forEach((name) => menu.add(new Option(name)));
    const stops = scene.palette.filter((_, n) => n % 23 === 0).map((color) => `rgb(${color})`);
    bar.style.cssText = `display: inline-block; width: 160px; height: 12px; background: linear-gradient(to right, ${stops})`;
    menu.onchange = () => {
      const current = scene.currents[menu.selectedIndex - 1];
      shades = current && bytes(current.shades);
      scale.replaceChildren(...(current ? [" 0 ", bar, ` ${current.peak}`] : []));
      change({});
    };
    row.append("Show ", menu, scale);
    canvas.after(row);
  }
  draw(2);
}
