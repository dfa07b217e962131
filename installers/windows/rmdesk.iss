; Inno Setup's recipe. build.py runs it, and gives it Version, Bundle and Icon.

#define Window "{app}\rmdesk-window.exe"

[Setup]
AppId=rmdesk
AppName=rmdesk
AppVersion={#Version}
AppPublisher=The rmdesk authors
; For one user, so that a planner needs no administrator.
PrivilegesRequired=lowest
DefaultDirName={autopf}\rmdesk
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={#Window}
WizardStyle=modern
SolidCompression=yes

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; The libraries of an earlier version must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Bundle}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\rmdesk"; Filename: "{#Window}"; WorkingDir: "{userdocs}"
Name: "{autoprograms}\rmdesk command line"; Filename: "{cmd}"; Parameters: "/k set ""PATH={app};%PATH%"""; WorkingDir: "{userdocs}"
Name: "{autodesktop}\rmdesk"; Filename: "{#Window}"; WorkingDir: "{userdocs}"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\.rmdesk"; ValueType: string; ValueData: "rmdesk.project"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\rmdesk.project"; ValueType: string; ValueData: "rmdesk project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\rmdesk.project\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\rmdesk.project\shell\open\command"; ValueType: string; ValueData: """{#Window}"" ""%1"""

[Run]
Filename: "{#Window}"; Description: "{cm:LaunchProgram,rmdesk}"; Flags: nowait postinstall skipifsilent
