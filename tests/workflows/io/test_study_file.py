import pytest

import radier
from helpers.small_raft import small_study
from radier.engines.sweep.plan import plan_sweep
from radier.kinds.saving import as_toml

TEXT = as_toml(small_study({"title": "Fundação"}))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_written_study_reads_back_however_it_is_saved(tmp_path, encoding, line_end):
    (tmp_path / "s.toml").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert radier.load(tmp_path / "s.toml") == small_study({"title": "Fundação"})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TEXT.encode("cp1252"), "line 2 is not UTF-8"),
        (b"[soil]\nmodulus = 30 MPa", "line 2"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
        (TEXT.replace("format = 1", "format = 2").encode(), "upgrade"),
        (b'kind = "bridge"', "unknown kind"),
        (b"", "soil: is missing"),
        (b" " * 20_000_001, "larger than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, content, words):
    (tmp_path / "s.toml").write_bytes(content)
    with pytest.raises(radier.InputError, match=rf"s\.toml: .*{words}"):
        radier.load(tmp_path / "s.toml")


def test_a_key_that_is_only_swept_need_not_be_given(tmp_path):
    text = TEXT.replace("thickness = 0.5\n", "") + "[sweep]\nraft.stiffness_ratio = [0.1, 1]\n"
    (tmp_path / "s.toml").write_text(text, "utf-8")
    assert radier.load(tmp_path / "s.toml").raft.stiffness_ratio == 0.1


def with_cases(folder, table):
    (folder / "cases.csv").write_bytes(table)
    (folder / "s.toml").write_text(TEXT + '[sweep]\ncases = "cases.csv"\n', "utf-8")
    return plan_sweep(radier.load(folder / "s.toml")).axes[0].columns


@pytest.mark.parametrize(
    "table",
    [
        b"piles.length,soil.modulus\n10,20 MPa\n12.5,30000\n",
        b'\xef\xbb\xbf"piles.length"; soil.modulus;\r\n\r\n10; "20 MPa";\r\n12.5 ;3e4;\r\n;;\r\n',
        "piles.length\tsoil.modulus\n10\t20 MPa\n12.5\t30000".encode("utf-16"),
        b"My cases\nCase;Piles.Length;SOIL.MODULUS (MPa)\nA;10;20\nB;12,5;30\nTotal;22,5;50\n",
        b"piles.length,soil.modulus\nmm,MPa\n10000,20\n12500,30\n",
    ],
)
def test_a_table_of_cases(tmp_path, table):
    assert with_cases(tmp_path, table) == {"piles.length": [10, 12.5], "soil.modulus": [2e4, 3e4]}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (b"piles.length,soil.modulus\n10,2e4\n12,5,3e4\n", "cases.csv: row 3"),
        (b"piles.length,soil.modulus\n10,\n", "cases.csv: row 2"),
        (b"piles.length,depth\n10,3\n", "cases.csv: row 1: 'depth' must be a study key"),
        (b"piles.length;soil.modulus\n12;1,250\n", "row 2: '1,250' is ambiguous"),
        (b"Title\npiles.length\n10\n\n-3\n", "cases.csv: row 5, piles.length: must be greater"),
    ],
)
def test_an_ambiguous_table_is_refused(tmp_path, table, words):
    with pytest.raises(radier.InputError, match=words):
        with_cases(tmp_path, table)
