; Lists Tamiz under "Open with" for CSV files, without taking them over.
!macro customInstall
  WriteRegStr SHCTX "Software\Classes\Tamiz.csv\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  WriteRegStr SHCTX "Software\Classes\.csv\OpenWithProgids" "Tamiz.csv" ""
!macroend

!macro customUnInstall
  DeleteRegValue SHCTX "Software\Classes\.csv\OpenWithProgids" "Tamiz.csv"
  DeleteRegKey SHCTX "Software\Classes\Tamiz.csv"
!macroend
