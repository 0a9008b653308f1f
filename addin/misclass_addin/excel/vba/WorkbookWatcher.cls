' What the add-in does as workbooks are opened and shown.
Option Explicit

Private WithEvents App As Application
Private described As Boolean
Private unfinished As Workbook

Public Sub Start()
    Dim book As Workbook
    Set App = Application
    For Each book In Application.Workbooks
        ConnectOrComplain book
    Next book
    If Not ActiveWorkbook Is Nothing Then App_WorkbookActivate ActiveWorkbook
End Sub

Public Sub ConnectOrComplain(ByVal book As Workbook)
    If Connect(book) Then Exit Sub
    MsgBox book.Name & vbLf & vbLf & {{not_connected}}, vbExclamation, "misclass"
End Sub

' Excel may refuse changes to a workbook that is just leaving Protected View. So try again.
Private Sub App_WorkbookOpen(ByVal Wb As Workbook)
    If Not Connect(Wb) Then Set unfinished = Wb
End Sub

Private Sub App_WorkbookActivate(ByVal Wb As Workbook)
    If Wb Is unfinished Then
        Set unfinished = Nothing
        ConnectOrComplain Wb
    End If
    If Not described Then Describe
End Sub

' Whether the workbook's calls now reach this add-in.
Private Function Connect(ByVal book As Workbook) As Boolean
    Dim links As New Relinker, formulas As New Reenterer
    Connect = links.Relink(book)
    If Connect And formulas.IsOurs(book) Then Connect = formulas.EnterAgain(book)
End Function

' Excel refuses MacroOptions while no workbook is on show, as at start-up. So wait for one.
Private Sub Describe()
    Dim wizard As New WizardHelp
    On Error Resume Next
    wizard.DescribeAll
    described = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Sub
