"""Invented sheets, and a tab that talks to the desk without a browser."""

import base64
import json

from misclass_core.cli import main
from misclass_core.page.desk import Desk
from misclass_core.page.store import Store
from support.page import pdf_text


def animals(positives=20, tested=120, header="Animal,Sex,Breed,ELISA", words=("pos", "neg")):
    """With Se 90% and Sp 99%, 20 of 120 is 17.6% (11.3% to 26.2%), as in epiR."""
    rows = (
        f"BR{n:04},{'FM'[n % 2]},{('Gir', 'Nelore', 'Angus')[n % 3]},{words[n >= positives]}\n"
        for n in range(tested)
    )
    return f"{header}\n{''.join(rows)}"


def commands_pdf(path, *flags):
    pdf = path.with_suffix(".pdf")
    assert main(["report", str(path), *flags, "-o", str(pdf), "--force"]) == 0
    return pdf_text(pdf.read_bytes())


class Tab:
    def __init__(self, settings, content, name="results.csv", language="en"):
        self.desk, self.language = Desk(Store(settings)), language
        content = content.encode() if isinstance(content, str) else content
        self.file = self.desk.receive(name, content)["id"]
        self.view = {}
        self.send()

    def send(self, change=None, **window):
        reply = self.desk.view(self.file, self.language, self.view.get("draft"), change, window)
        self.view = json.loads(json.dumps(reply, allow_nan=False))
        return self

    def do(self, name, **arguments):
        return self.send({"do": name, **arguments})

    def kit(self, test="ELISA", **typed):
        for field, value in typed.items():
            self.do("kit_field", test=test, field=field, value=value)
        return self

    def reply(self, value):
        return self.send(self.view["sheet"]["question"]["change"] | {"value": value})

    def box(self, label):
        boxes = (box for section in self.view["form"]["sections"] for box in section["boxes"])
        return next((box for box in boxes if box["label"] == label), None)

    def column(self, name):
        return next(each for each in self.view["sheet"]["columns"] if each["name"] == name)

    def role(self, name, label):
        options = self.column(name)["options"]
        return self.send(next(each["change"] for each in options if each["label"] == label))

    def download(self):
        reply = self.desk.download(self.file, self.language, self.view["draft"], ".xlsx")
        assert base64.b64decode(reply["content"]).startswith(b"PK")
        return reply

    @property
    def answer(self):
        return " ".join(self.view["answer"].get("sentences", ()))

    @property
    def prompt(self):
        return self.view["sheet"]["question"]["prompt"]

    @property
    def labels(self):
        return [row["cells"][0] for grid in self.view["answer"]["grids"] for row in grid["rows"]]
