// The drawing surface. It keeps the pen's path in `strokes`; Python turns that into ink.
function render({ model, el }) {
  const size = model.get("size");
  const canvas = document.createElement("canvas");
  canvas.className = "hcrkit-canvas";
  canvas.setAttribute("aria-label", "Drawing pad");
  canvas.style.width = canvas.style.height = `${size}px`;
  canvas.width = canvas.height = 2 * size; // sharp on dense screens
  const pen = canvas.getContext("2d");
  let strokes = [];
  let pointer = null; // the one finger, pen or mouse that is drawing
  let lastSent = 0;

  function paint() {
    pen.setTransform(2, 0, 0, 2, 0, 0);
    pen.clearRect(0, 0, size, size);
    pen.strokeStyle = getComputedStyle(canvas).color;
    pen.lineWidth = model.get("pen");
    pen.lineCap = pen.lineJoin = "round";
    for (const stroke of strokes) {
      pen.beginPath();
      pen.moveTo(stroke[0][0] - 0.01, stroke[0][1]); // so that a tap leaves a dot
      for (const [x, y] of stroke) pen.lineTo(x, y);
      pen.stroke();
    }
  }
  function send() {
    lastSent = performance.now();
    model.set("strokes", structuredClone(strokes));
    model.save_changes();
  }
  function receive() {
    if (pointer === null) strokes = structuredClone(model.get("strokes"));
    paint();
  }
  function extend(event) {
    const box = canvas.getBoundingClientRect();
    const inside = (offset, length) => Math.round(size * Math.min(1, Math.max(0, offset / length)));
    const x = inside(event.clientX - box.left, box.width);
    strokes.at(-1).push([x, inside(event.clientY - box.top, box.height)]);
    paint();
  }
  canvas.addEventListener("pointerdown", (event) => {
    if (pointer !== null || event.button !== 0) return;
    event.preventDefault();
    pointer = event.pointerId;
    canvas.setPointerCapture(pointer);
    lastSent = performance.now();
    strokes.push([]);
    extend(event);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (event.pointerId !== pointer) return;
    extend(event);
    if (model.get("live") && performance.now() - lastSent > 200) send();
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, (event) => {
      if (event.pointerId !== pointer) return;
      pointer = null;
      send();
    });
  }
  el.append(canvas);
  const actions = { "Undo stroke": () => strokes.pop(), Clear: () => (strokes = []) };
  for (const [text, action] of Object.entries(actions)) {
    const button = document.createElement("button");
    button.className = "hcrkit-button";
    button.textContent = text;
    button.addEventListener("click", () => {
      action();
      paint();
      send();
      if (!strokes.length) model.send({ cleared: true });
    });
    el.append(button);
  }
  model.on("change:strokes", receive);
  const theme = new MutationObserver(paint); // the ink follows a change of theme
  theme.observe(document.body, { attributes: true });
  requestAnimationFrame(receive);
  return () => theme.disconnect();
}
export default { render };
