"""report.html in Chromium."""

import io
import json
from importlib import import_module

import pytest
from cases import FIXTURES

pytestmark = pytest.mark.slow


@pytest.fixture
def page(browser, cli, tmp_path):
    """The released report, with many instances of several families."""
    report = json.loads((FIXTURES / "ddt-report-1.json").read_text())
    names = [f"{family}-{number}.json" for family in ("zone", "bay", "coast") for number in range(20)]
    report["rows"] = [row | {"instance": name} for name in names for row in report["rows"][:2]]
    report["instances"] = [report["instances"][0] | {"instance": name} for name in names]
    (tmp_path / "report.json").write_text(json.dumps(report))
    assert cli("report", tmp_path).exit_code == 0
    shown = browser.new_context(viewport={"width": 390, "height": 800}, is_mobile=True).new_page()
    shown.goto((tmp_path / "report.html").as_uri())
    return shown


def test_every_table_sorts_and_keeps_its_totals_last(page):
    for table in page.locator("table").all():
        orders = []
        for _ in ("ascending", "descending"):
            table.locator("thead button").first.click()
            orders.append(table.locator("tbody tr > :first-child").all_text_contents())
        assert orders[0][0] < orders[1][0]
        assert all(name not in ("all", "virtual best") for order in orders for name in order[:-1])


def test_the_report_fits_a_phone_and_its_print_repeats_the_headings(page):
    assert page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    sheets = import_module("pypdfium2").PdfDocument(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    texts = [sheet.get_textpage().get_text_range() for sheet in sheets]
    assert sum("peak MB" in text for text in texts) > 1
