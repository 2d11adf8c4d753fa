// The pointer over the picture: hover, click, drag and the wheel.

const DRAG_PIXELS = 4;
const DOUBLE_CLICK_MILLISECONDS = 400;
const PIXELS_PER_DOUBLING = 300;
const PIXELS_PER_LINE = 33;

export function wheelFactor({ deltaX, deltaY, deltaMode, shiftKey, ctrlKey }) {
  // With Shift, browsers turn the wheel sideways. A pinch comes as small steps with Ctrl.
  const pixels = (deltaY || (shiftKey ? deltaX : 0)) * (deltaMode ? PIXELS_PER_LINE : 1);
  const doublings = (-pixels * (ctrlKey ? 3 : 1)) / PIXELS_PER_DOUBLING;
  return 2 ** Math.min(Math.max(doublings, -2), 2);
}

/** Listen to the pointer. Return a function that looks again at what lies under it. */
export function followPointer(picture, { hover, choose, visit }, signal) {
  const { element, level } = picture;
  const on = (type, listener) =>
    element.addEventListener(type, (event) => picture.marks && listener(event), { passive: false });
  let [latest, press, hasMoved] = [null, null, false];
  const waiting = [];

  function look() {
    if (!latest || press?.isDrag) return;
    const at = picture.placeOf(latest);
    const key = picture.keyAt(at);
    const canPan = picture.isZoomed(picture.panelAt(at));
    element.style.cursor = level.isAt(at) ? "ns-resize" : key ? "pointer" : canPan ? "grab" : "";
    hover(key, at);
  }

  /** Choose a mark. Where a double click would zoom out, wait to see that this is none. */
  function click(key) {
    const { marks } = picture;
    if (!marks.panels.some((_, panel) => picture.isZoomed(panel))) return choose(key);
    const isCurrent = () => picture.marks.edition === marks.edition;
    waiting.push(setTimeout(() => isCurrent() && choose(key), DOUBLE_CLICK_MILLISECONDS));
  }

  function drag(event) {
    const at = picture.placeOf(event);
    if (press.isLevel) level.dragTo(at);
    else if (press.panel >= 0) {
      const [, , width, height] = picture.marks.panels[press.panel].box;
      picture.pan(press.panel, [(press.at[0] - at[0]) / width, (press.at[1] - at[1]) / height]);
    }
    press.at = at;
  }

  on("pointerdown", (event) => {
    if (event.button !== 0) return;
    const at = picture.placeOf(event);
    const isLevel = level.isAt(at) || event.target === level.element;
    press = { event, at, isLevel, panel: picture.panelAt(at), isDrag: false };
    visit(press.panel);
    element.setPointerCapture(event.pointerId);
  });
  on("pointermove", (event) => {
    hasMoved ||= event.screenX !== latest?.screenX || event.screenY !== latest?.screenY;
    latest = event;
    if (press && !press.isDrag) {
      const { clientX, clientY } = press.event;
      press.isDrag = Math.hypot(event.clientX - clientX, event.clientY - clientY) > DRAG_PIXELS;
      if (press.isDrag) hover(null);
    }
    if (press?.isDrag) drag(event);
    else look();
  });
  on("pointerup", (event) => {
    const isClick = press && !press.isDrag;
    [latest, press] = [event, null];
    if (isClick) click(picture.keyAt(picture.placeOf(event)));
    look();
  });
  on("pointercancel", () => (press = null));
  on("pointerleave", () => {
    [latest, hasMoved] = [null, false];
    hover(null);
  });
  on("dblclick", () => {
    waiting.splice(0).forEach(clearTimeout);
    picture.reset();
  });
  on("wheel", (event) => {
    // A picture that slides under a resting pointer must not catch the scrolling of the page.
    if (!hasMoved && !event.ctrlKey) return;
    const at = picture.placeOf(event);
    const panel = picture.panelAt(at);
    const hasZoomed = picture.zoom(panel, wheelFactor(event), at, event.shiftKey);
    if (!hasZoomed && !picture.isZoomed(panel)) return;
    event.preventDefault();
    visit(panel);
    look();
  });
  const rest = ({ target }) => (hasMoved &&= !target.contains(element));
  document.addEventListener("scroll", rest, { capture: true, passive: true, signal });
  return look;
}
