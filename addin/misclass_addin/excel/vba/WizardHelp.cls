' What the Function Wizard says of each function and argument. Written from the catalogue.
Option Explicit

Public Sub DescribeAll()
{{describe_each}}
End Sub

{{descriptions}}

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByRef hints() As String)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, _
        Description:=summary, Category:="misclass", ArgumentDescriptions:=hints
End Sub
