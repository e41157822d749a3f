@echo off
rem Installs this release into Datashare. Options go to 'datashare-network install'.
if not exist "%~dp0datashare-network.exe" goto packed
"%~dp0datashare-network.exe" install %*
set result=%errorlevel%
pause
exit /b %result%

:packed
echo Extract the whole archive first, and open install.cmd in the new folder.
pause
exit /b 1
