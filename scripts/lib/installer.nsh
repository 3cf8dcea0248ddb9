; Lists Tamiz under "Open with" for CSV files, without taking them over, and makes "tamiz" a command.

; This folder is on every user's PATH already, so the PATH is not edited: NSIS would cut a long one short.
!define TAMIZ_COMMAND "$LOCALAPPDATA\Microsoft\WindowsApps\tamiz.cmd"

!macro tellOfNewVariables
  ; WM_SETTINGCHANGE, to all windows.
  SendMessage 0xFFFF 0x001A 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro customInstall
  WriteRegStr SHCTX "Software\Classes\Tamiz.csv\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  WriteRegStr SHCTX "Software\Classes\.csv\OpenWithProgids" "Tamiz.csv" ""

  ; A script cannot hold a path with accents, so it finds the folder through a variable.
  WriteRegStr HKCU "Environment" "TAMIZ_HOME" "$INSTDIR"
  CreateDirectory "$LOCALAPPDATA\Microsoft\WindowsApps"
  Push $0
  FileOpen $0 "${TAMIZ_COMMAND}" w
  FileWrite $0 '@"%TAMIZ_HOME%\bin\tamiz.cmd" %*$\r$\n'
  FileClose $0
  Pop $0
  !insertmacro tellOfNewVariables
!macroend

!macro customUnInstall
  DeleteRegValue SHCTX "Software\Classes\.csv\OpenWithProgids" "Tamiz.csv"
  DeleteRegKey SHCTX "Software\Classes\Tamiz.csv"
  DeleteRegValue HKCU "Environment" "TAMIZ_HOME"
  Delete "${TAMIZ_COMMAND}"
  !insertmacro tellOfNewVariables
!macroend
