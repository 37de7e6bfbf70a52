// A picture with an invisible button over each character.
function render({ model, el }) {
  const frame = document.createElement("div");
  frame.style.cssText = "position:relative;display:inline-block;max-width:100%;line-height:0";
  el.append(frame);
  const draw = () => {
    frame.innerHTML = model.get("picture"); // made by the kernel; it holds no user's text
    model.get("spots").forEach(([text, left, top, width, height], index) => {
      const spot = document.createElement("button");
      spot.className = "hcrkit-letter";
      spot.title = text;
      spot.setAttribute("aria-label", `character ${index + 1}: ${text}`);
      spot.style.cssText = `position:absolute;left:${left}%;top:${top}%;width:${width}%;
        height:${height}%;min-width:7px;min-height:7px;padding:0;border:0;cursor:pointer`;
      spot.addEventListener("click", () => model.send({ index }));
      frame.append(spot);
    });
    mark();
  };
  const mark = () =>
    frame.querySelectorAll("button").forEach((spot, index) => {
      const chosen = index === model.get("chosen");
      spot.style.background = chosen ? "#E69F0066" : "none";
      spot.style.boxShadow = chosen ? "0 0 0 2px #000" : "none";
    });
  model.on("change:picture", draw);
  model.on("change:spots", draw);
  model.on("change:chosen", mark);
  draw();
}
export default { render };
