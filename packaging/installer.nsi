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
  SetCompressorDictSize 16
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include FileFunc.nsh
!include WinVer.nsh
!include x64.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Evenline"
!define CLASSES "Software\Classes"
!define FILE_TYPE "Evenline.Project"
!define EXIT_IN_USE 5
; Windows' own ERROR_OLD_WIN_VERSION.
!define EXIT_OLD_WINDOWS 1150
; Windows 10 version 1809, the oldest that Qt 6.8 runs on.
!define OLDEST_BUILD 17763

Name "Evenline"
BrandingText "Evenline ${VERSION}"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
; Windows tells its true version only to a program that declares this.
ManifestSupportedOS Win10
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
!define MUI_WELCOMEPAGE_TITLE "$(WELCOME_TITLE)"
!define MUI_WELCOMEPAGE_TEXT "$(WELCOME)"
!define MUI_FINISHPAGE_TITLE "$(FINISH_TITLE)"
!define MUI_FINISHPAGE_TEXT "$(FINISH)"
!define MUI_FINISHPAGE_RUN "$INSTDIR\Evenline.exe"
!define MUI_FINISHPAGE_RUN_TEXT "$(RUN)"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(REMOVE)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
; The languages, and the texts in each. NSIS takes the language of Windows, or else the first.
!include "${ASSETS}\texts.nsh"

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} ${OLDEST_BUILD}
    MessageBox MB_ICONSTOP "$(OLD_WINDOWS)" /SD IDOK
    SetErrorLevel ${EXIT_OLD_WINDOWS}
    Quit
  ${EndIf}
FunctionEnd

; Windows lets nobody write to a running program. Ending it here could lose the user's work.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(IN_USE)" /SD IDCANCEL IDRETRY`
      SetErrorLevel ${EXIT_IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro WaitForPrograms FOLDER
  !insertmacro WaitUntilClosed "${FOLDER}\Evenline.exe"
  !insertmacro WaitUntilClosed "${FOLDER}\evenline-cli.exe"
  !insertmacro WaitUntilClosed "${FOLDER}\evenline-solver.exe"
!macroend

Section
  ; Find out that the folder is unusable before the older version is gone.
  ClearErrors
  CreateDirectory "$INSTDIR"
  FileOpen $0 "$INSTDIR\.evenline-probe" w
  ${If} ${Errors}
    MessageBox MB_ICONSTOP "$(UNWRITABLE)" /SD IDOK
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
    DetailPrint "$(REMOVING_OLDER)"
    ExecWait '"$1\Uninstall.exe" /S _?=$1'
    Delete "$1\Uninstall.exe"
    RMDir "$1"
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Evenline.lnk" "$INSTDIR\Evenline.exe"

  WriteRegStr HKCU "${CLASSES}\.evenline" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "$(FILE_KIND)"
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
