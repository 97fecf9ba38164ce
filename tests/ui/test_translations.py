"""All that is said is a template with named values, and every template has its Spanish."""

import ast
import re
import shutil
import subprocess
from string import Formatter
from xml.etree import ElementTree

import openpyxl
import pytest
import translations
from leaklocator.errors import InputError, translated
from leaklocator.estimator.check import check_network
from leaklocator.estimator.findings import told
from leaklocator.estimator.wording import sentence
from leaklocator.formats.atomic import write_file
from leaklocator.formats.inflows.meters import read_meters
from leaklocator.formats.inp.reader import read_inp
from leaklocator.formats.readings.columns import read_columns
from leaklocator.formats.readings.sensors import read_sensors
from leaklocator.ui import catalogue

FILE = catalogue.FOLDER / "leaklocator_es.ts"
SPANISH = catalogue.read(FILE)
# These make messages of other messages' templates.
BUILDERS = ("errors.py", "formats/results/stored.py")
# Code that knows no language, where all prose is for a user.
SILENT = ("estimator/", "formats/", "simulation/")
PROSE = re.compile(r"[a-z]{2} [a-z]+ [a-z{].*[\w})']\.( [A-Z{]|$)")


def tr(text):
    return SPANISH.get(text, text)


def fields(text):
    return [(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name is not None]


def place(call):
    return f"{call.path}:{call.node.lineno}"


@pytest.fixture(scope="module")
def messages():
    return [call for call in translations.calls() if call.name != "tr" and call.path not in BUILDERS]


def value_names(call):
    own = {"InputError": {"nodes", "links"}, "AmbiguousInput": {"setting", "nodes", "links"}, "Message": set()}[
        call.name
    ]
    return {keyword.arg for keyword in call.node.keywords if keyword.arg} - own


def is_finished_text(node):
    """Whether it is made by an f-string, by `+` or `%`, or by a call that gives a plain string."""
    if isinstance(node, ast.IfExp):
        return is_finished_text(node.body) or is_finished_text(node.orelse)
    if isinstance(node, ast.Call):
        return getattr(node.func, "id", "") in ("tr", "str") or getattr(node.func, "attr", "") in ("format", "join")
    return isinstance(node, (ast.JoinedStr, ast.BinOp, ast.Constant))


def test_a_template_is_a_literal(messages):
    """An error may be given a message that is ready, and then no values."""
    assert len(messages) > 400
    assert not [
        place(call)
        for call in messages
        if call.template is None
        and (call.name == "Message" or value_names(call) or is_finished_text(call.node.args[0]))
    ]


def test_a_templates_fields_are_its_values(messages):
    literal = (call for call in messages if call.template is not None)
    assert not [place(call) for call in literal if {name for name, *_ in fields(call.template)} != value_names(call)]


def test_no_sentence_is_written_outside_a_template():
    loose = []
    for path, tree in translations.trees():
        if not path.startswith(SILENT):
            continue
        known = {call.template for call in translations.calls_in(path, tree)}
        # Docstrings, the pieces of f-strings, and errors that tell a programmer of a bug.
        skipped = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if isinstance(node, ast.JoinedStr):
                skipped.update(node.values)
            elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("ValueError", "LinAlgError")):
                skipped.update(node.args)
        for node in ast.walk(tree):
            if isinstance(node, (ast.Constant, ast.JoinedStr)) and node not in skipped:
                parts = getattr(node, "values", [node])
                text = "".join(str(part.value) if isinstance(part, ast.Constant) else "{}" for part in parts)
                loose += [f"{path}:{node.lineno}"] if PROSE.search(text) and text not in known else []
    assert not loose


def test_every_text_is_translated():
    missing = [text for text in translations.sources() if text not in SPANISH]
    assert not missing, "Run `python tools/translations.py es`, and translate:\n" + "\n".join(missing)


def test_texts_keep_their_fields_and_file_patterns():
    """But no comma between thousands: in Spanish, 16,148 m³ is about sixteen."""

    def kept(text):
        return sorted(fields(text.replace(":}", "}")), key=str), re.findall(r"\*\.\w+", text)

    assert not [source for source, text in SPANISH.items() if kept(source.replace(":,", ":")) != kept(text)]


MODEL = "[JUNCTIONS]\n{}\n[RESERVOIRS]\nR 50\n[PIPES]\n{}\n[OPTIONS]\nUnits LPS\n"


@pytest.mark.parametrize(
    ("read", "content", "spanish"),
    [
        (read_sensors, "tag,kind,element\nA,pipe,J1\n", "{0}.csv, fila 2: tipo desconocido «pipe». Use uno de"),
        (read_sensors, "tag,kind,element\nhead,flow,1\nhead,flow,2\n", "el sensor de caudal head figura dos veces"),
        (read_meters, 'district,meter,direction\nA,x,"up, row 1"\n', "fila 2: sentido desconocido «up, row 1»."),
        (read_inp, "tag,kind\n", "{0}.csv no es un archivo de"),
        (read_inp, MODEL.format("J 0\ntank 0", "P R J 9 99 99"), "Nudos sin conectar: tank (línea 3)."),
        (lambda path: read_columns(path, None), "time,A\n03/04/2024 00:00,1\n", "2024-04-03 (dmy) o 2024-03-04"),
    ],
)
def test_a_bad_file_is_refused_in_spanish_with_its_names_as_they_are(tmp_path, read, content, spanish):
    path = tmp_path / "St. Mary {0}.csv"
    path.write_text(content)
    with pytest.raises(InputError) as caught:
        read(path)
    assert spanish in translated(caught.value, tr) and str(path) in translated(caught.value, tr)
    assert translated(caught.value, str) == str(caught.value)


def test_a_models_summary_problems_and_warnings(tmp_path):
    pipes = (f"P{at} R J{at} 1000 5 100" for at in range(1204))
    (tmp_path / "a.inp").write_text(MODEL.format("\n".join(f"J{at} 0" for at in range(1204)), "\n".join(pipes)))
    report = check_network(read_inp(tmp_path / "a.inp"))
    assert report.summary().startswith("1,204 junctions, 1 reservoir, 1,204 pipes; 1,204.0 km of pipe in ")
    assert translated(report.summary(), tr).startswith("1204 nudos de caudal, 1 embalse, 1204 tuberías; 1204.0 km de")
    assert "de diámetro: P0, P1, P2, P3, P4 y 1199 más. Revise" in translated(report.problems[-1].message, tr)
    assert sentence(told(report.warnings[0]), tr).endswith("J4 y 1200 más: no están en el mapa.")


def test_a_workbooks_warning_names_its_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.create_sheet("Notes")
    for row in (["time", "A"], ["2024-03-04 00:00", 1], ["2024-03-04 01:00", 2], ["total"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    [warning] = read_columns(tmp_path / "a.xlsx", "pressure").warnings
    assert "a.xlsx (hoja Sheet): filas de texto, que se han excluido: 1 ('total')." in translated(warning, tr)


def test_a_failed_write(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError) as caught, write_file(tmp_path / "file" / "a.pdf"):
        pass
    assert re.match("No se puede escribir .*a.pdf: hay un archivo", translated(caught.value, tr))


def test_a_region_gets_its_language_and_others_get_english():
    assert catalogue.of("es_MX")["Run"] == "Ejecutar"
    assert not any(catalogue.of(locale) for locale in ("en", "et", "C", ""))


def test_an_update_keeps_translations_and_names_what_is_left(tmp_path):
    tree = ElementTree.parse(FILE)
    tree.find(".//message[source='Cancel']/source").text = "No longer used"
    tree.write(path := tmp_path / FILE.name)
    assert "Cancel" in translations.update(path, "es")
    updated = catalogue.read(path)
    assert updated["Run"] == "Ejecutar" and updated["row {row}"] == "fila {row}"
    assert not {"Cancel", "No longer used"} & updated.keys()


@pytest.mark.skipif(not shutil.which("lrelease"), reason="needs Qt's lrelease")
def test_qt_reads_the_file(tmp_path):
    subprocess.run(["lrelease", FILE, "-qm", tmp_path / "es.qm"], check=True, capture_output=True)
