; Lists Tamiz under "Open with" for CSV files, without taking them over, and makes "tamiz" a command.

!include LogicLib.nsh

; This folder is on every user's PATH already, so the PATH is not edited: NSIS would cut a long one short.
!define TAMIZ_COMMAND "$LOCALAPPDATA\Microsoft\WindowsApps\tamiz.cmd"

!macro tellOfNewVariables
  ; WM_SETTINGCHANGE, to all windows.
  SendMessage 0xFFFF 0x001A 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro customInstall
  WriteRegStr SHCTX "Software\Classes\Tamiz.csv\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  WriteRegStr SHCTX "Software\Classes\.csv\OpenWithProgids" "Tamiz.csv" ""

  ; A script cannot hold a path with accents, such as a user's name. So it starts the folder at %LOCALAPPDATA%, which
  ; every terminal has. For a folder elsewhere with accents there is TAMIZ_HOME, which only a new terminal has.
  WriteRegStr HKCU "Environment" "TAMIZ_HOME" "$INSTDIR"
  Push $0
  Push $1
  StrLen $0 "$LOCALAPPDATA"
  StrCpy $1 "$INSTDIR" $0
  ${If} $1 == "$LOCALAPPDATA"
    StrCpy $1 "$INSTDIR" "" $0
    StrCpy $1 "%LOCALAPPDATA%$1"
  ${Else}
    StrCpy $1 "$INSTDIR"
  ${EndIf}
  CreateDirectory "$LOCALAPPDATA\Microsoft\WindowsApps"
  FileOpen $0 "${TAMIZ_COMMAND}" w
  FileWrite $0 '@echo off$\r$\n'
  FileWrite $0 'setlocal DisableDelayedExpansion$\r$\n'
  FileWrite $0 'if exist "$1\bin\tamiz.cmd" set "TAMIZ_HOME=$1"$\r$\n'
  FileWrite $0 'if exist "%TAMIZ_HOME%\bin\tamiz.cmd" goto found$\r$\n'
  FileWrite $0 'echo Tamiz was not found. Open a new terminal, or install it again. 1>&2$\r$\n'
  FileWrite $0 'exit /b 1$\r$\n'
  FileWrite $0 ':found$\r$\n'
  ; With "call", the arguments would be expanded once more.
  FileWrite $0 '"%TAMIZ_HOME%\bin\tamiz.cmd" %*$\r$\n'
  FileClose $0
  Pop $1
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
