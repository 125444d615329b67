"""A static HTML report: a page per notebook, with the scoreboard as its index. It needs no network to read."""

import re
from html import escape
from pathlib import Path

import nbformat
from latex2mathml.converter import convert
from nbconvert import HTMLExporter

from paperlib import STUDIES
from paperlib.experiments import manifest
from paperlib.storage import write_text

STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #1c1c1c; max-width: 62rem; margin: 0 auto; padding: 0 1rem 4rem; }
nav { display: flex; flex-wrap: wrap; gap: 1.2rem; padding: .8rem 0; border-bottom: 1px solid #ccc; }
a { color: #0072b2; } img { max-width: 100%; } h2 { margin-top: 2.2rem; }
table { border-collapse: collapse; font-size: .85rem; margin: .6rem 0 1.2rem; }
th, td { padding: .25rem .6rem; border-bottom: 1px solid #ddd; text-align: right; vertical-align: top; }
th { text-align: left; } .output_subarea, .text_cell_render { overflow-x: auto; }
pre { font-size: .8rem; overflow-x: auto; margin: 0; }
.input_area { background: #f5f5f5; padding: .6rem; margin: .8rem 0; }
blockquote { border-left: 4px solid #0072b2; margin: 1rem 0; padding: .1rem 1rem; background: #f2f8fc; }
.failed { border-left: 4px solid #d55e00; padding: .6rem 1rem; background: #fdf3ec; white-space: pre-wrap; }
math[display=block] { margin: .8rem 0; } mtd { padding: .15rem .4rem; } .prompt, .anchor-link { display: none; }
"""
FORMULA = re.compile(r"```.*?```|`[^`\n]*`|\$\$(.+?)\$\$|\$([^$\n]+)\$", re.DOTALL)


def write_report(out: Path) -> None:
    """A notebook that failed is shown up to its error, and named on the index."""
    from pygments.formatters import HtmlFormatter

    entries = manifest.read(out)
    names = [name for name in ("overview", *STUDIES) if name in entries]
    pages = {name: "index.html" if name == "overview" else f"{name}.html" for name in names}
    links = "".join(
        f'<a href="{page}">{"scoreboard" if name == "overview" else name}</a>' for name, page in pages.items()
    )
    style = STYLE + HtmlFormatter().get_style_defs(".highlight") + ".highlight { background: none; }"
    for name, page in pages.items():
        failures = [other for other in (names if name == "overview" else [name]) if entries[other]["status"] != "ok"]
        alerts = "".join(f'<p class="failed"><b>{n} failed.</b> {escape(entries[n]["error"])}</p>' for n in failures)
        path = out / (f"{name}.failed.ipynb" if name in failures else f"{name}.ipynb")
        write_text(
            out / "report" / page,
            f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>paperlib: {name}</title>'
            f'<meta name="viewport" content="width=device-width"><style>{style}</style></head><body>'
            f'<nav>{links}<a href="../manifest.json">manifest</a></nav>{alerts}'
            f"{_body(path, name == 'overview')}</body></html>\n",
        )


def _body(path: Path, hide_code: bool) -> str:
    if not path.exists():
        return ""
    notebook, formulas = nbformat.read(path, as_version=4), []

    def set_aside(match: re.Match[str]) -> str:
        """Markdown would mangle MathML, so each formula waits behind a token."""
        if not (latex := match[1] or match[2]):
            return match[0]
        latex = latex.replace("{aligned}", "{align*}")
        formulas.append(convert(latex, display="block" if match[1] else "inline"))
        return f"FORMULA{len(formulas) - 1}END"

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\]\((\w+)\.ipynb\)", r"](\1.html)", FORMULA.sub(set_aside, cell.source))
    html, _ = HTMLExporter(template_name="basic", exclude_input=hide_code).from_notebook_node(notebook)
    pieces = re.split(r"FORMULA(\d+)END", html)
    return "".join(
        formulas[int(piece)] if k % 2 and int(piece) < len(formulas) else piece for k, piece in enumerate(pieces)
    )
