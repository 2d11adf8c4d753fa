"""Carrying out what the script in the page asks for."""

from typing import Any

from ...errors import InputError
from ..page.items import vertices_of
from ..page.picture import Picture
from .displayed import Displayed


class Interactive(Displayed):
    """Base class that answers js/view.js. A subclass says what a click and a drag mean."""

    def __init__(self, picture: Picture) -> None:
        super().__init__(picture)
        picture.view.on_msg(self._serve)

    def _pick(self, key: str | None) -> None:
        """Respond to a click on a mark, a region or a row; or on nothing, for None."""
        raise NotImplementedError

    def _drag(self, y: float) -> None:
        """Respond to the level being dragged to a value of its axis."""
        raise NotImplementedError

    def _serve(self, _view: Any, request: dict[str, Any], _buffers: Any) -> None:
        picture, self._is_shown = self._picture, True
        try:
            match request["type"]:
                case "rest":
                    with picture.lock:
                        if not self._pending and not picture.view.condition:
                            self._still.renew()
                case "resize":
                    if picture.fit(request["width"]):
                        self._refresh()
                case _:
                    with self._reporting():
                        self._act(request)
            self._complete()
        finally:
            picture.view.acknowledge(request)

    def _act(self, request: dict[str, Any]) -> None:
        picture = self._picture
        match request["type"]:
            case "pick":
                keys = [request["key"], *request.get("related", ())]
                if request["edition"] != picture.presenter.edition:
                    # Those trees are gone, so a vertex would be mistaken. A track is still there.
                    keys = [key for key in keys if not vertices_of(key)]
                for key in keys[:1]:
                    self._pick(key)
            case "zoom":
                picture.zoom.choose(request["viewports"])
                self._refresh()
            case "sort":
                picture.presenter.pager.sort(request["column"], request["direction"])
                self._enqueue("table")
            case "turn":
                picture.presenter.pager.turn(request["start"])
                self._enqueue("table")
            case "level":
                self._drag(picture.zoom.y_at(picture.axes[request["panel"]], request["share"]))
            case "save":
                name = f"{type(self).__name__}.{request['format']}"
                self._complete()
                with picture.lock:
                    if picture.view.condition:
                        raise InputError(
                            "nothing was saved, since the picture is out of date; change a control "
                            "to draw it anew"
                        )
                    picture.view.send_file(request, name, *picture.file(request["format"]))
