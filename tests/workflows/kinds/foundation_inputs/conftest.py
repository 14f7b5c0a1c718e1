import ezdxf
import openpyxl
import pytest


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write(tmp_path):
    """Writes text, or a workbook from a dict of sheets, and gives the file's name."""

    def write(content, name="t.csv", encoding="utf-8"):
        if isinstance(content, str):
            (tmp_path / name).write_bytes(content.encode(encoding))
            return name
        book = openpyxl.Workbook(write_only=True)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "t.xlsx")
        return "t.xlsx"

    return write


@pytest.fixture
def space():
    """The model space of a new drawing in metres."""
    return ezdxf.new(units=6).modelspace()
