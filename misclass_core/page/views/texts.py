"""The words that the scripts need, whatever file is open."""

from misclass_core.messages import Message
from misclass_core.page.given_files import TOO_LARGE
from misclass_core.page.views.wording import COUNT_IT, HEADER_ROW, LEAVE_OUT, ONLY, WORDS
from misclass_core.sheets.questions import MEANINGS

TEXTS = {
    "title": Message("Make a report"),
    "drop": Message("Drop the laboratory's file here"),
    "kinds": Message(
        "A list of animals, a table of counts or a filled form: .xlsx, .xls, .ods or .csv."
    ),
    "private": Message("The file stays on this computer."),
    "choose": Message("Choose a file"),
    "paste": Message("Paste cells"),
    "pasted": Message("Pasted cells"),
    "pasteHow": Message(
        "Copy the cells in your spreadsheet, with their headings. Then press Ctrl+V on this page."
    ),
    "examples": Message("Try an example"),
    "another": Message("Another file"),
    "home": Message("First screen"),
    "resume": Message("Back to the report"),
    "settings": Message("Settings"),
    "empty": Message("an empty cell"),
    "oneFile": Message("Drop one file at a time."),
    "unreadable": Message(
        "The browser could not read that. Drop a file, not a folder, and close it in Excel first."
    ),
    "tooLarge": TOO_LARGE,
    "reading": Message("Reading the file…"),
    "working": Message("Working…"),
    "stopped": Message("misclass has stopped, so this page no longer works. Start misclass again."),
    "failed": Message(
        "misclass failed at this step, which is not your fault. The change was not made. Detail:"
    ),
    "memory": Message("Remembered"),
    "memoryNote": Message(
        "Settings are remembered when you download a report. No animal's data is kept."
    ),
    "nothing": Message("Nothing is remembered."),
    "forget": Message("Forget"),
    "forgetAll": Message("Forget everything"),
    "close": Message("Close"),
    "undo": Message("Undo"),
    "afresh": Message("Start again"),
    "sheet": Message("How the file was read"),
    "sheetHint": Message("Click a heading, a result or a row's number to change it."),
    "toReport": Message("Skip to the settings"),
    "earlier": Message("Earlier rows"),
    "later": Message("Later rows"),
    "show": Message("Rows to show"),
    "columnHolds": Message("This column holds:"),
    "wordMeans": Message("Wherever it is a result, this means:"),
    "meanings": MEANINGS,
    "shortMeanings": WORDS,
    "rivals": Message("Other ways to read it:"),
    "row": Message("Row"),
    "headerRow": HEADER_ROW,
    "leaveOut": LEAVE_OUT,
    "countIt": COUNT_IT,
    "everySheet": Message("This holds for the row with this number in every sheet."),
    "only": ONLY,
    "confirm": Message("Confirm"),
    "toQuestion": Message("Show the question"),
    "toFault": Message("Show the first of them"),
    "pdf": Message("Download the PDF"),
    "xlsx": Message("Download the workbook"),
    "downloaded": Message("The report is in your browser's downloads:"),
    "remembered": Message("These settings will be offered for the next sheet like this one."),
}
