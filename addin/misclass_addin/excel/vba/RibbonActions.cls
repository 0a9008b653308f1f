Option Explicit

' Unlike Shell, this takes a path in any alphabet.
Private Declare PtrSafe Function ShellExecuteW Lib "shell32" (ByVal owner As LongPtr, ByVal verb As LongPtr, ByVal program As LongPtr, ByVal parameters As LongPtr, ByVal folder As LongPtr, ByVal howShown As Long) As LongPtr

Private Const SHOW_NORMAL As Long = 1
Private Const LAST_FAILURE_CODE As Long = 32
Private Const FILE_NOT_FOUND As Long = 2
Private Const PATH_NOT_FOUND As Long = 3

' Add opens a copy that has no file yet, so Save asks where to put it.
' It need not raise the event of opening a workbook.
Public Sub OpenNew(ByVal which As String)
    Dim written As String
    On Error GoTo failed
    written = Python.Ask(ACTIONS_MODULE, "write_workbook", Array(which))
    Watcher.ConnectOrComplain Application.Workbooks.Add(written)
    Exit Sub
failed:
    Complain Python.Explain(Err.Description)
End Sub

Public Sub RefreshFormulas(ByVal book As Workbook)
    Dim formulas As New Reenterer
    If book Is Nothing Then
        Complain {{no_workbook}}
    ElseIf formulas.IsOurs(book) Then
        Watcher.ConnectOrComplain book
    Else
        Complain {{not_ours}}
    End If
End Sub

Public Sub ReportOn(ByVal book As Workbook, ByVal language As String)
    Dim dataFile As String, copier As New ReportCopy
    If book Is Nothing Then
        Complain {{no_workbook}}
        Exit Sub
    End If
    On Error GoTo failed
    dataFile = book.FullName
    If copier.IsNeeded(book) Then
        dataFile = copier.PathFor(book)
        On Error GoTo notCopied
        copier.WriteTo dataFile, book
    End If
    RunInWindow "page """ & dataFile & """ --suggest-lang " & language
    Exit Sub
notCopied:
    Complain {{not_copied}} & vbLf & vbLf & Err.Description
    Exit Sub
failed:
    Complain Python.Explain(Err.Description)
End Sub

' In a window of its own and without the server, so that the doctor runs when nothing else does.
Public Sub RunInWindow(ByVal arguments As String)
    Dim verb As String, program As String, parameters As String, folder As String
    verb = "open"
    program = Installed.Interpreter
    parameters = Installed.InterpreterOptions & " -m misclass_addin " & arguments & " --wait"
    folder = Left(program, InStrRev(program, "\"))
    Select Case ShellExecuteW(0, StrPtr(verb), StrPtr(program), StrPtr(parameters), StrPtr(folder), SHOW_NORMAL)
        Case FILE_NOT_FOUND, PATH_NOT_FOUND
            Complain {{no_python}} & vbLf & vbLf & program
        Case Is <= LAST_FAILURE_CODE
            Complain {{denied_advice}} & vbLf & vbLf & program
    End Select
End Sub

Private Sub Complain(ByVal problem As String)
    MsgBox problem, vbExclamation, "misclass"
End Sub
