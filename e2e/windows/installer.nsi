; Stands in for electron-builder's installer, whose plug-ins cannot be had here, around the project's own macros.
Target amd64-unicode
Name Tamiz
OutFile "${SETUP}"
RequestExecutionLevel user

!define APP_EXECUTABLE_FILENAME Tamiz.exe
!include "${MACROS}"

Section
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  !insertmacro customInstall
SectionEnd

Section Uninstall
  !insertmacro customUnInstall
SectionEnd
