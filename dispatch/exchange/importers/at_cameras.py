"""Files whose rows name the region's cameras."""

from functools import cached_property, partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch.exchange.cells import words
from dispatch.exchange.columns.column import Column, is_whole
from dispatch.exchange.columns.field import Field
from dispatch.exchange.importers.base import Importer, Record
from dispatch.exchange.report import BadRow
from dispatch.models import Camera

CAMERA_CODES = """camera_code camera_id code codigo cod camera camara radar equipamento identificacao_equipamento
    codigo_equipamento codigo_camera codigo_camara code_camera codigo_radar camera_numero camera_number numero_camera
    id_camera id_radar id_equipamento equipo equipement equipment device device_id appareil"""
CAMERA_WORDS = "cam* radar* equip* device* asset* site* station* estac* sensor* counter* detector* ponto* posto* unit"

camera_field = partial(Field, "camera", gettext_lazy("Camera code"), CAMERA_CODES, example="RJ07")


class AtCameras(Importer[Record]):
    def find_camera_column(self) -> None:
        """It is the one whose cells are cameras' codes, whatever another is called."""
        if guess := self.columns.one("camera"):
            if ending := self.directory.learn_suffix(map(words.shown, guess.values)):
                self.report.note(_("Codes were matched to cameras without their ending %s.") % words.quoted(ending))
            if self._known_share(guess):
                return
        # Short numbers are codes by chance, so a column of them needs a header that speaks for it.
        likely = [each for each in self.columns.free if each.header.says(CAMERA_WORDS) or not _is_short(each)]
        best = max(likely, key=self._known_share, default=None)
        if best and self._known_share(best) > 0.5 and "camera" not in self.columns.chosen:
            self.columns.give("camera", best)
            self.report.note(_("%s was taken as the camera, since it holds cameras' codes.") % best.name)

    def camera(self, code: str) -> Camera:
        if camera := self.directory.by_code(code):
            return camera
        raise BadRow(_("there is no camera %s") % words.quoted(code))

    @cached_property
    def cameras(self) -> dict[int, Camera]:
        return {camera.pk: camera for camera in self.directory.cameras}

    def _known_share(self, column: Column) -> float:
        return column.share(lambda cell: self.directory.by_code(words.shown(cell)) is not None)


def _is_short(column: Column) -> bool:
    return column.mostly(is_whole) and not (column.header.says("id code codigo") and not column.counts_rows)
