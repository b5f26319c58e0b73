@echo off
rem Builds evalsync on first use, then runs it. After changing the sources, run: mvn -Dquick -DskipTests package
setlocal
set "EVALSYNC_HOME=%~dp0app\target"
if not exist "%EVALSYNC_HOME%\launcher.stamp" (
  echo Building evalsync. The first time takes a minute or two. 1>&2
  call mvn --batch-mode --quiet --file "%~dp0pom.xml" -Dquick -Dmaven.test.skip package 1>&2 || exit /b 3
)
rem Without "call", so that the arguments are not expanded a second time.
"%~dp0app\src\main\bin\evalsync.cmd" %*
