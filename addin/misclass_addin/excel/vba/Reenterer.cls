' Our workbooks are written outside Excel, so their calls have no link to the add-in.
' Excel may take such a call for an unknown name until its formula is entered again.
Option Explicit

Public Function IsOurs(ByVal book As Workbook) As Boolean
    Dim mark As Variant
    For Each mark In Split({{marks}})
        If HasName(book, CStr(mark)) Then IsOurs = True
    Next mark
End Function

' Whether the calls now reach the add-in. If a sheet with calls stays locked, none is entered:
' a form's probe, entered alone, would switch off the formulas that the form falls back on.
Public Function EnterAgain(ByVal book As Workbook) As Boolean
    Dim callers As Collection, locks As New Unlocker
    On Error GoTo unreadable
    Set callers = CallersIn(book)
    EnterAgain = (callers.Count = 0)
    If EnterAgain Then Exit Function
    On Error Resume Next
    ' Esc must not leave the sheets unlocked and the calculation manual. Excel resets this itself.
    Application.EnableCancelKey = xlDisabled
    locks.Lift book
    If AnyIsLocked(callers) Then
        EnterAgain = LinkedAlready(book, callers)
    Else
        EnterAgain = EnteredAll(book, callers)
    End If
    locks.Restore
unreadable:
End Function

Private Function AnyIsLocked(ByVal callers As Collection) As Boolean
    Dim cell As Range
    For Each cell In callers
        If cell.Worksheet.ProtectContents Then AnyIsLocked = True
    Next cell
End Function

' A form that was linked before it was given a password needs nothing.
Private Function LinkedAlready(ByVal book As Workbook, ByVal callers As Collection) As Boolean
    Dim links As New Relinker, cell As Range
    For Each cell In callers
        If IsError(cell.Value) Then
            If cell.Value = CVErr(xlErrName) Then Exit Function
        End If
    Next cell
    LinkedAlready = (links.OurLinks(book).Count > 0)
End Function

Private Function EnteredAll(ByVal book As Workbook, ByVal callers As Collection) As Boolean
    Dim cell As Range, sheet As Worksheet, mode As Long
    mode = Application.Calculation
    On Error Resume Next
    ' Or each of hundreds of entries would start a calculation.
    Application.Calculation = xlCalculationManual
    For Each cell In callers
        EnteredAll = Entered(cell)
        If Not EnteredAll Then Exit For
    Next cell
    Application.Calculation = mode
    If mode = xlCalculationManual Then
        For Each sheet In book.Worksheets
            sheet.Calculate
        Next sheet
    End If
End Function

' Cell by cell, as entering one runs its function, whose On Error clears Err.
Private Function Entered(ByVal cell As Range) As Boolean
    On Error Resume Next
    cell.Formula = cell.Formula
    Entered = (Err.Number = 0)
End Function

' By the formula and not by its result, as IFERROR may hide the failure.
Private Function CallersIn(ByVal book As Workbook) As Collection
    Dim found As New Collection, sheet As Worksheet, used As Range
    Dim formulas As Variant, functionName As Variant, hit As Variant, place As Variant
    For Each sheet In book.Worksheets
        Set used = sheet.UsedRange
        formulas = Listed(used.Formula)
        For Each functionName In Split({{function_names}})
            For Each hit In Filter(formulas, functionName & "(")
                place = Split(hit, " ", 3)
                Collect used.Cells(CLng(place(0)), CLng(place(1))), found
            Next hit
        Next functionName
    Next sheet
    Set CallersIn = found
End Function

' "row column FORMULA" for each cell, in one dimension, which Filter can search.
Private Function Listed(ByVal formulas As Variant) As Variant
    Dim lines() As String, r As Long, c As Long, n As Long
    If Not IsArray(formulas) Then
        Listed = Array("1 1 " & UCase(formulas))
        Exit Function
    End If
    ReDim lines(UBound(formulas, 1) * UBound(formulas, 2) - 1)
    For r = 1 To UBound(formulas, 1)
        For c = 1 To UBound(formulas, 2)
            lines(n) = r & " " & c & " " & UCase(formulas(r, c))
            n = n + 1
        Next c
    Next r
    Listed = lines
End Function

' Entering would make a formula of text that looks like one, text of a formula in a Text cell,
' and one value of an array. We write none of those formulas: they were typed, and so are linked.
Private Sub Collect(ByVal cell As Range, ByVal found As Collection)
    If Not cell.HasFormula Then Exit Sub
    If cell.NumberFormat = "@" Or cell.HasArray Or IsDynamicArray(cell) Then Exit Sub
    found.Add cell
End Sub

' As Object, or this would not compile in an Excel without dynamic arrays.
Private Function IsDynamicArray(ByVal cell As Object) As Boolean
    On Error Resume Next
    IsDynamicArray = cell.SavedAsArray
End Function

Private Function HasName(ByVal book As Workbook, ByVal wanted As String) As Boolean
    On Error Resume Next
    HasName = (Len(book.Names(wanted).Name) > 0)
End Function
