// An alphabet's examples, by class. A click selects one; a click on a label selects its class.
function render({ model, el }) {
  function element(tag, className, text = "") {
    // textContent, so that a label such as <b> shows as text
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }
  function toggle(rows) {
    const chosen = new Set(model.get("selected"));
    const all = rows.every((row) => chosen.has(row));
    for (const row of rows) all ? chosen.delete(row) : chosen.add(row);
    model.set("selected", [...chosen]);
    model.save_changes();
  }
  function mark() {
    const chosen = new Set(model.get("selected"));
    for (const button of el.querySelectorAll(".hcrkit-example")) {
      button.setAttribute("aria-pressed", chosen.has(Number(button.dataset.row)));
    }
  }
  function example(label, { row, picture, writer, guess }) {
    const button = element("button", `hcrkit-example${guess ? " hcrkit-misread" : ""}`);
    button.dataset.row = row;
    button.title = label + (writer && `, by ${writer}`) + (guess && `, read as ${guess}`);
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${picture}`, alt: label });
    button.append(image, element("span", "", guess && `✗ ${guess}`));
    button.addEventListener("click", () => toggle([row]));
    return button;
  }
  const shelf = element("div", "hcrkit-shelf");
  function draw() {
    const groups = model.get("classes").map(({ label, examples }) => {
      const name = element("button", "hcrkit-button hcrkit-label", label);
      name.title = "Select the whole class";
      name.addEventListener("click", () => toggle(examples.map(({ row }) => row)));
      const group = element("div", "hcrkit-class");
      group.append(name, ...examples.map((item) => example(label, item)));
      return group;
    });
    shelf.replaceChildren(...groups);
    mark();
  }
  el.append(shelf);
  model.on("change:classes", draw);
  model.on("change:selected", mark);
  draw();
}
export default { render };
