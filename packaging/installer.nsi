; Installs for the current user, without admin rights. packaging/build.py gives:
;   VERSION, OUTPUT, BUNDLE and ASSETS (folders), SIZE_KB, REMOVALS (a script that deletes each
;   file of the bundle), and QUICK for a fast, loose compression.

!if /FileExists "${NSISDIR}\Stubs\lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  ; The NSIS release for Windows makes 32-bit installers only. They serve just as well.
  Unicode true
!endif
!ifdef QUICK
  SetCompressor zlib
!else
  SetCompressor /SOLID lzma
  ; Large enough to see that the two programs are nearly the same.
  SetCompressorDictSize 32
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include FileFunc.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Evenline"
!define CLASSES "Software\Classes"
!define FILE_TYPE "Evenline.Project"
!define EXIT_IN_USE 5

Name "Evenline"
Caption "Evenline ${VERSION} Setup"
BrandingText "Evenline ${VERSION}"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\Evenline"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"
AllowSkipFiles off

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Evenline"
VIAddVersionKey "FileDescription" "Evenline Setup"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The Evenline project"

!define MUI_ICON "${ASSETS}\evenline.ico"
!define MUI_UNICON "${ASSETS}\evenline.ico"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${ASSETS}\banner.bmp"
!define MUI_WELCOMEPAGE_TITLE "Install Evenline ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "Evenline balances assembly lines.$\n$\nIt is installed for you \
alone, and needs neither administrator rights nor a network.$\n$\nAn older version is replaced. \
Your files and settings stay."
!define MUI_FINISHPAGE_TITLE "Evenline is installed"
!define MUI_FINISHPAGE_TEXT "You will find it in the Start menu."
!define MUI_FINISHPAGE_RUN "$INSTDIR\Evenline.exe"
!define MUI_FINISHPAGE_RUN_TEXT "&Open Evenline now"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Evenline will be removed. Your own files and settings stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Windows lets nobody write to a running program. Ending it here could lose the user's work.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Evenline is still open, or \
its folder is read-only. Save your work, close Evenline and choose Retry." /SD IDCANCEL IDRETRY`
      SetErrorLevel ${EXIT_IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro WaitForPrograms FOLDER
  !insertmacro WaitUntilClosed "${FOLDER}\Evenline.exe"
  !insertmacro WaitUntilClosed "${FOLDER}\evenline-cli.exe"
!macroend

Section
  ; Find out that the folder is unusable before the older version is gone.
  ClearErrors
  CreateDirectory "$INSTDIR"
  FileOpen $0 "$INSTDIR\.evenline-probe" w
  ${If} ${Errors}
    MessageBox MB_ICONSTOP "You may not write to $INSTDIR. Choose another folder." /SD IDOK
    Abort
  ${EndIf}
  FileClose $0
  Delete "$INSTDIR\.evenline-probe"
  !insertmacro WaitForPrograms "$INSTDIR"

  ; Only the older version's own uninstaller knows which files are its.
  ReadRegStr $1 HKCU "${UNINSTALL_KEY}" "InstallLocation"
  ${If} $1 == ""
    StrCpy $1 "$INSTDIR"
  ${EndIf}
  ${If} ${FileExists} "$1\Evenline.exe"
  ${AndIf} ${FileExists} "$1\Uninstall.exe"
    !insertmacro WaitForPrograms "$1"
    DetailPrint "Removing the older version"
    ExecWait '"$1\Uninstall.exe" /S _?=$1'
    Delete "$1\Uninstall.exe"
    RMDir "$1"
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Evenline.lnk" "$INSTDIR\Evenline.exe"

  WriteRegStr HKCU "${CLASSES}\.evenline" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "Evenline project"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\Evenline.exe,0"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\Evenline.exe" "%1"'
  ${RefreshShellIcons}

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Evenline"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\Evenline.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "EstimatedSize" ${SIZE_KB}
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro WaitForPrograms "$INSTDIR"
  ; File by file, so that whatever the user has saved in these folders stays.
  !include "${REMOVALS}"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Evenline.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\.evenline" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "${CLASSES}\.evenline"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  ${RefreshShellIcons}
SectionEnd
