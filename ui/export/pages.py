"""A QGIS layout that is filled from the top down, over as many A4 pages as it takes. Lengths are in mm."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsExpressionContextUtils,
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsLayoutItemTextTable,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTableColumn,
    QgsLayoutUtils,
    QgsLegendRenderer,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QFont

from ..compat import METRES, member
from ..map.views import round_step
from ..tables.sheets import INCOMPLETE
from ..text import told, tr

LEFT, WIDTH = 15.0, 180.0
_TOP, _BOTTOM = 14.0, 280.0
_ROW = 5.6  # of a table


def _font(points: float, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(points)
    font.setBold(bold)
    return font


def _text_format(points: float, bold: bool = False) -> QgsTextFormat:
    return QgsTextFormat.fromQFont(_font(points, bold))


def _wrap(text: str, font: QFont, width: float) -> list[str]:
    """Lines that fit. A word that is too long for one, such as a path, is broken."""
    lines = [""]
    for word in text.split():
        joined = f"{lines[-1]} {word}".strip()
        if QgsLayoutUtils.textWidthMM(font, joined) <= width:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if QgsLayoutUtils.textWidthMM(font, lines[-1] + letter) > width:
                lines.append("")
            lines[-1] += letter
    return lines


class Pages:
    def __init__(self, crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext) -> None:
        # A project of its own, with an ellipsoid: the scale bar then measures the ground whatever the projection.
        self._project = QgsProject()
        self._project.setCrs(crs, crs.isValid())
        self._project.setTransformContext(context)
        self.context = context
        self.layout = QgsPrintLayout(self._project)
        self.layout.undoStack().blockCommands(True)
        self.page = -1
        self.new_page()

    def new_page(self) -> None:
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize("A4", QgsLayoutItemPage.Orientation.Portrait)
        self.layout.pageCollection().addPage(page)
        self.page += 1
        self.y = _TOP

    @property
    def room(self) -> float:
        return _BOTTOM - self.y

    def need(self, height: float) -> None:
        if self.room < height:
            self.new_page()

    def place(self, item: QgsLayoutItem, x: float, y: float, size: tuple[float, float] | None = None) -> None:
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        if size:
            item.attemptResize(QgsLayoutSize(*size))
        item.attemptMove(QgsLayoutPoint(x, y), page=self.page)

    def line(self, text: str, x: float, y: float, points: float, bold: bool = False) -> None:
        label = QgsLayoutItemLabel(self.layout)
        # A label would run any [% expression %] in its own text, but not one in a variable's value.
        QgsExpressionContextUtils.setLayoutItemVariable(label, "words", text)
        label.setText("[% @words %]")
        if hasattr(label, "setTextFormat"):
            label.setTextFormat(_text_format(points, bold))
        else:
            label.setFont(_font(points, bold))
        self.place(label, x, y, (LEFT + WIDTH + 12 - x, points * 0.6))

    def text(self, text: str, points: float = 9, *, bold: bool = False, lead: str = "", indent: float = 0) -> None:
        """A paragraph, with `lead` in the margin that `indent` leaves."""
        for number, line in enumerate(_wrap(text, _font(points, bold), WIDTH - indent)):
            self.need(points * 0.47)
            if lead and not number:
                self.line(lead, LEFT, self.y, points, bold=True)
            self.line(line, LEFT + indent, self.y, points, bold)
            self.y += points * 0.47
        self.y += 0.8

    def heading(self, text: str, keep: float = 15) -> None:
        """On the same page as the next `keep` mm."""
        self.y += 3
        self.need(7 + keep)
        self.text(text, 11, bold=True)

    def table(self, cells: Mapping[str, Sequence[str]]) -> None:
        """The cells under each heading. The headings repeat on each page."""
        margin, grid, bold = 1.0, 0.15, _font(7.5, bold=True)
        widths = {
            heading: 1 + max(QgsLayoutUtils.textWidthMM(bold, text) for text in (heading, *column))
            for heading, column in cells.items()
        }
        stretch = (WIDTH - len(cells) * (2 * margin + grid) - grid) / sum(widths.values())
        points = 7.5 * min(stretch, 1)  # long IDs make the type smaller, since a cut one could name another pipe
        rows = list(zip(*cells.values()))
        while rows:
            self.need(3 * _ROW)
            count = int(self.room // _ROW) - 1
            table = QgsLayoutItemTextTable(self.layout)
            self.layout.addMultiFrame(table)
            made = []
            for heading, width in widths.items():
                made.append(QgsLayoutTableColumn(heading))
                made[-1].setWidth(width * stretch)
                made[-1].setHAlignment(Qt.AlignmentFlag.AlignHCenter)
            table.setColumns(made)
            table.setHeaderTextFormat(_text_format(points, bold=True))
            table.setContentTextFormat(_text_format(points))
            table.setCellMargin(margin)
            table.setGridStrokeWidth(grid)
            table.setGridColor(QColor("#8c96a0"))
            table.setContents([list(row) for row in rows[:count]])
            frame = QgsLayoutFrame(self.layout, table)
            frame.attemptResize(QgsLayoutSize(WIDTH, self.room))
            table.addFrame(frame)
            self.place(frame, LEFT, self.y)
            self.y += (len(rows[:count]) + 1) * _ROW
            rows = rows[count:]

    def map(
        self,
        layers: Sequence[QgsMapLayer],
        crs: QgsCoordinateReferenceSystem,
        extent: QgsRectangle,
        box: tuple[float, float, float, float],
    ) -> QgsLayoutItemMap:
        item = QgsLayoutItemMap(self.layout)
        self.place(item, box[0], box[1], (box[2], box[3]))
        item.setCrs(crs)
        item.setLayers(list(layers))
        item.setKeepLayerSet(True)
        item.zoomToExtent(extent)
        item.setFrameEnabled(True)
        return item

    def scale_bar(self, of: QgsLayoutItemMap, x: float, y: float, has_crs: bool) -> None:
        bar = QgsLayoutItemScaleBar(self.layout)
        self.layout.addLayoutItem(bar)
        bar.setLinkedMap(of)
        bar.setStyle("Single Box")
        if has_crs:
            bar.setUnits(METRES)
            bar.setUnitLabel("m")
        else:
            bar.setUnits(member("Qgis.DistanceUnit.Unknown", "QgsUnitTypes.DistanceUnknownUnit"))
            bar.setUnitLabel(tr("map units"))
        bar.setNumberOfSegmentsLeft(0)
        bar.setNumberOfSegments(2)
        per_mm = of.scale() / 1000 if has_crs else of.extent().width() / of.rect().width()
        bar.setUnitsPerSegment(round_step(max(12 * per_mm, 1e-9)))
        bar.setHeight(1.5)
        bar.setLabelBarSpace(1)
        bar.setTextFormat(_text_format(7.5))
        bar.setBoxContentSpace(0)
        bar.resizeToMinimumWidth()
        self.place(bar, x, y)

    def legend(self, of: QgsLayoutItemMap, layers: Sequence[QgsMapLayer], x: float, y: float) -> float:
        """Returns where it ends."""
        legend = QgsLayoutItemLegend(self.layout)
        self.layout.addLayoutItem(legend)
        legend.setLinkedMap(of)
        legend.setAutoUpdateModel(False)
        root = legend.model().rootGroup()
        root.removeAllChildren()
        for layer in layers:
            root.addLayer(layer)
        for part, bold in (("Subgroup", True), ("SymbolLabel", False)):
            style = legend.rstyle(member(f"Qgis.LegendComponent.{part}", f"QgsLegendStyle.{part}"))
            if hasattr(style, "setTextFormat"):
                style.setTextFormat(_text_format(7, bold))
            else:
                style.setFont(_font(7, bold))
        legend.rstyle(member("Qgis.LegendComponent.Symbol", "QgsLegendStyle.Symbol")).setMargin(1.0)
        legend.setSymbolWidth(6)
        legend.setSymbolHeight(2.5)
        legend.setMaximumSymbolSize(4)
        legend.setBoxSpace(0)
        legend.setBackgroundEnabled(False)
        self.place(legend, x, y)
        return y + QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize().height()

    def write_pdf(self, path: Path, footer: str) -> None:
        """Raises OSError."""
        count = self.page + 1
        for self.page in range(count):  # noqa: B020
            number = tr("Page {number} of {count}").format(number=self.page + 1, count=count)
            self.line(f"{footer}   {number}", LEFT, _BOTTOM + 4, 7)
        settings = QgsLayoutExporter.PdfExportSettings()
        settings.dpi = 200
        settings.appendGeoreference = settings.exportMetadata = False
        settings.textRenderFormat = member("Qgis.TextRenderFormat.AlwaysText", "QgsRenderContext.TextFormatAlwaysText")
        outcome = QgsLayoutExporter(self.layout).exportToPdf(str(path), settings)
        # Qt does not report a write that failed part of the way.
        if outcome != QgsLayoutExporter.ExportResult.Success or not path.read_bytes().rstrip().endswith(b"%%EOF"):
            raise OSError(told(INCOMPLETE))
