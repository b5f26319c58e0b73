@echo off
rem Runs a built evalsync. EVALSYNC_JAVA_OPTS adds JVM options, such as -Xmx256m.
setlocal
if not defined EVALSYNC_HOME set "EVALSYNC_HOME=%~dp0.."
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "TUNING=-XX:TieredStopAtLevel=1 -Xms96m"
if "%~1"=="serve" set "TUNING=-Xms128m -Xmn64m -XX:+ExitOnOutOfMemoryError"
"%JAVA%" %TUNING% -XX:+UseSerialGC --enable-native-access=ALL-UNNAMED %EVALSYNC_JAVA_OPTS% -jar "%EVALSYNC_HOME%\evalsync.jar" %*
exit /b %ERRORLEVEL%
