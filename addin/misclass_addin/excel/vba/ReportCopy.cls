' A file for the report to read, when the one on disk will not do.
Option Explicit

Private Const UTF8_CSV As Long = 62 ' not every Excel 2016 has a name for it

' Any other format, such as .xlsb or a web page called .xls, is one that only Excel can read.
Public Function IsNeeded(ByVal book As Workbook) As Boolean
    IsNeeded = True
    If Len(book.Path) = 0 Or InStr(book.Path, "://") > 0 Or Not book.Saved Then Exit Function
    Select Case book.FileFormat
        Case xlExcel8, xlOpenDocumentSpreadsheet, xlCSV, UTF8_CSV, xlCSVWindows, xlCSVMSDOS, xlCSVMac, _
            xlCurrentPlatformText, xlUnicodeText, xlTextWindows, xlTextMSDOS, xlTextMac
            IsNeeded = False
        Case Else
            IsNeeded = Not IsOpenXml(book)
    End Select
End Function

' SaveCopyAs cannot be told a format. For a .csv it might write the figures rounded as they are
' shown, with the separators and the alphabet of VBA. So only a true workbook is copied that way.
Public Function PathFor(ByVal book As Workbook) As String
    Dim keepsExtension As Boolean, fileName As String
    keepsExtension = IsOpenXml(book) And Len(book.Path) > 0
    If keepsExtension Then fileName = book.Name Else fileName = FreeStem(book)
    PathFor = Python.Ask(ACTIONS_MODULE, "path_for_copy", Array(fileName, keepsExtension))
End Function

Public Sub WriteTo(ByVal target As String, ByVal book As Workbook)
    If IsOpenXml(book) Then book.SaveCopyAs target Else SaveSheetsAs target, book
End Sub

Private Function IsOpenXml(ByVal book As Workbook) As Boolean
    Select Case book.FileFormat
        Case xlOpenXMLWorkbook, xlOpenXMLWorkbookMacroEnabled: IsOpenXml = True
    End Select
End Function

' Copy puts the sheets in a new workbook, so that the user's own keeps its name and format.
Private Sub SaveSheetsAs(ByVal target As String, ByVal book As Workbook)
    Dim twin As Workbook, failure As Long, reason As String
    book.Worksheets.Copy
    Set twin = ActiveWorkbook
    If twin Is book Then Err.Raise 1004, , "Excel did not copy the sheets."
    On Error Resume Next
    Application.DisplayAlerts = False ' of macros that an .xlsx cannot hold
    twin.SaveAs Filename:=target, FileFormat:=xlOpenXMLWorkbook
    failure = Err.Number
    reason = Err.Description
    Application.DisplayAlerts = True
    twin.Close SaveChanges:=False
    book.Activate
    On Error GoTo 0
    If failure <> 0 Then Err.Raise failure, , reason
End Sub

' Excel does not save under the name of a workbook that is open.
Private Function FreeStem(ByVal book As Workbook) As String
    Dim other As Workbook, stem As String
    stem = book.Name
    If InStrRev(stem, ".") > 1 Then stem = Left(stem, InStrRev(stem, ".") - 1)
    For Each other In Application.Workbooks
        If StrComp(other.Name, stem & ".xlsx", vbTextCompare) = 0 Then stem = book.Name
    Next other
    FreeStem = stem
End Function
