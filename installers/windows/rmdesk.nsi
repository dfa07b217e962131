; NSIS's recipe for the setup program. The build writes bundle.nsh, which has VERSION and RemoveBundle.

Unicode true
!cd "../../build/work"
!include "bundle.nsh"
!include "FileFunc.nsh"
!include "LogicLib.nsh"
!include "MUI2.nsh"
!include "WinVer.nsh"
!include "x64.nsh"

!define WINDOW "$INSTDIR\rmdesk-window.exe"
!define UNINSTALLER "$INSTDIR\uninstall.exe"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\rmdesk"
!define FILE_TYPE "Software\Classes\rmdesk.project"

Name "rmdesk"
OutFile "../../dist/rmdesk-${VERSION}-setup.exe"
BrandingText "rmdesk ${VERSION}"
SetCompressor zlib
ManifestDPIAware true
; For one user, so that a planner needs no administrator.
RequestExecutionLevel user
InstallDir "$LOCALAPPDATA\Programs\rmdesk"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"

!define MUI_ICON "rmdesk.ico"
!define MUI_UNICON "rmdesk.ico"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
; The last page has no other tick box than the one for a read-me.
!define MUI_FINISHPAGE_SHOWREADME
!define MUI_FINISHPAGE_SHOWREADME_TEXT "Put rmdesk on the desktop"
!define MUI_FINISHPAGE_SHOWREADME_FUNCTION PutOnDesktop
!define MUI_FINISHPAGE_SHOWREADME_NOTCHECKED
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; A program that runs cannot be opened for writing, and its libraries could be removed only in part.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "rmdesk is running. Close it first." /SD IDCANCEL IDRETRY`
      Abort "rmdesk is running, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastBuild} 17763
    MessageBox MB_ICONSTOP "rmdesk needs 64-bit Windows 10, version 1809, or later." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Function PutOnDesktop
  CreateShortcut "$DESKTOP\rmdesk.lnk" "${WINDOW}"
FunctionEnd

Section
  !insertmacro WaitUntilClosed "${WINDOW}"
  !insertmacro WaitUntilClosed "$INSTDIR\rmdesk.exe"
  ; The files of an earlier version must not mix with these. With _?= its uninstaller can be waited for.
  ReadRegStr $0 HKCU "${LISTING}" "InstallLocation"
  ${If} $0 != ""
    ExecWait '"$0\uninstall.exe" /S /UPGRADE _?=$0'
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "frozen\rmdesk\*"
  WriteUninstaller "${UNINSTALLER}"

  ; Shortcuts start in the output folder.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\rmdesk.lnk" "${WINDOW}"
  CreateShortcut "$SMPROGRAMS\rmdesk command line.lnk" "$SYSDIR\cmd.exe" '/k set "PATH=$INSTDIR;%PATH%"'

  WriteRegStr HKCU "Software\Classes\.rmdesk" "" "rmdesk.project"
  WriteRegStr HKCU "${FILE_TYPE}" "" "rmdesk project"
  WriteRegStr HKCU "${FILE_TYPE}\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "${FILE_TYPE}\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${LISTING}" "DisplayName" "rmdesk"
  WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTING}" "DisplayIcon" "${WINDOW}"
  WriteRegStr HKCU "${LISTING}" "Publisher" "The rmdesk authors"
  WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" "UninstallString" '"${UNINSTALLER}"'
  WriteRegStr HKCU "${LISTING}" "QuietUninstallString" '"${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro WaitUntilClosed "${WINDOW}"
  !insertmacro WaitUntilClosed "$INSTDIR\rmdesk.exe"
  !insertmacro RemoveBundle
  Delete "${UNINSTALLER}"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\rmdesk.lnk"
  Delete "$SMPROGRAMS\rmdesk command line.lnk"
  ClearErrors
  ${GetOptions} $CMDLINE "/UPGRADE" $0
  ${If} ${Errors}
    Delete "$DESKTOP\rmdesk.lnk"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\.rmdesk"
  DeleteRegKey HKCU "${FILE_TYPE}"
  DeleteRegKey HKCU "${LISTING}"
  !insertmacro AnnounceFileTypes
SectionEnd
