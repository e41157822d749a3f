// Package desktop shows a notification through the operating system.
package desktop

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"runtime"
	"time"

	"github.com/godbus/dbus/v5"
)

const (
	title    = "Datashare Network"
	patience = 10 * time.Second
	// textVariable carries the text, so that no script has to quote it.
	textVariable = "DATASHARE_NETWORK_NOTIFICATION"
)

// Windows shows notifications only for a registered application, so this one is shown as PowerShell's.
const windowsScript = `$ErrorActionPreference = 'Stop'
$manager = [Windows.UI.Notifications.ToastNotificationManager, Windows.UI.Notifications, ContentType = WindowsRuntime]
$content = $manager::GetTemplateContent([Windows.UI.Notifications.ToastTemplateType]::ToastText02)
$lines = $content.GetElementsByTagName('text')
$lines.Item(0).InnerText = '` + title + `'
$lines.Item(1).InnerText = $env:` + textVariable + `
$notifier = $manager::CreateToastNotifier('{1AC14E77-02E7-4E5D-B744-2EB1AE5198B7}\WindowsPowerShell\v1.0\powershell.exe')
$notifier.Show([Windows.UI.Notifications.ToastNotification]::new($content))`

// Notify shows a text. The system may keep it and show it on a locked screen, so it must hold no secret.
func Notify(ctx context.Context, text string) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	switch runtime.GOOS {
	case "darwin":
		script := `display notification (item 1 of argv) with title "` + title + `"`
		arguments := []string{"-e", "on run argv", "-e", script, "-e", "end run", text}
		return exec.CommandContext(ctx, "/usr/bin/osascript", arguments...).Run()
	case "windows":
		command := exec.CommandContext(ctx, "powershell.exe", "-NoProfile", "-NonInteractive", "-Command", windowsScript)
		command.Env = append(os.Environ(), textVariable+"="+text)
		return command.Run()
	}
	return notifyOverBus(ctx, text)
}

// notifyOverBus follows the Desktop Notifications Specification of freedesktop.org.
func notifyOverBus(ctx context.Context, text string) error {
	address := os.Getenv("DBUS_SESSION_BUS_ADDRESS")
	if address == "" {
		return errors.New("the sidecar was not started from a desktop session")
	}
	bus, err := dbus.Connect(address, dbus.WithContext(ctx))
	if err != nil {
		return err
	}
	defer bus.Close()
	const (
		service         = "org.freedesktop.Notifications"
		replacesNone    = uint32(0)
		noIcon          = ""
		defaultDuration = int32(-1)
	)
	return bus.Object(service, "/org/freedesktop/Notifications").CallWithContext(ctx, service+".Notify", 0,
		title, replacesNone, noIcon, title, text, []string{}, map[string]dbus.Variant{}, defaultDuration).Err
}
