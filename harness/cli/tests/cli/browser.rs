//! Chromium, driven through its debugging protocol on a pipe, so that keys, reloads and the history are real.

use crate::support::Folder;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --disable-smooth-scrolling --remote-debugging-pipe";
/// What the page's expressions may use. Copying is caught, since a headless browser has no clipboard to speak of.
const HELPERS: &str = "window.all = (selector) => [...document.querySelectorAll(selector)];
    window.one = (selector) => document.querySelector(selector);
    window.texts = (selector) => all(selector).map((element) => element.textContent);
    Object.defineProperty(navigator, 'clipboard', { value: { writeText: async (text) => (window.copied = text) } });";

pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    sent: u64,
    _profile: Folder,
}

impl Browser {
    /// `None`, which is said, if there is no Chromium.
    pub fn start(test: &str) -> Option<Browser> {
        let is_installed =
            |name: &&str| Command::new(name).arg("--version").output().is_ok_and(|it| it.status.success());
        let Some(name) = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(is_installed) else {
            assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none(), "{test} needs chromium");
            _ = writeln!(std::io::stderr(), "skipped {test}: chromium is not installed");
            return None;
        };
        let (profile, mut command) = (Folder::with(&[]), Command::new("sh"));
        command
            .args(["-c", "exec \"$0\" \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1", name])
            .args(FLAGS.split_whitespace());
        command.arg(format!("--user-data-dir={}", profile.path("profile").display()));
        if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
            command.arg("--no-sandbox");
        }
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Browser { process, replies, session: None, sent: 0, _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        browser.call("Page.enable", json!({}));
        browser.call("Runtime.enable", json!({}));
        browser.call("Emulation.setFocusEmulationEnabled", json!({"enabled": true}));
        browser.call("Page.addScriptToEvaluateOnNewDocument", json!({"source": HELPERS}));
        Some(browser)
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        let mut message = json!({"id": self.sent, "method": method, "params": params});
        self.session.iter().for_each(|session| message["sessionId"] = session.clone());
        write!(self.process.stdin.as_mut().unwrap(), "{message}\0").unwrap();
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            let reply: Value = serde_json::from_slice(bytes.strip_suffix(&[0]).expect("chromium ended")).unwrap();
            assert!(reply["method"] != "Runtime.exceptionThrown", "{reply}");
            if reply["id"] == self.sent {
                return reply;
            }
        }
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut reply = self.ask(method, params);
        assert!(reply["error"].is_null(), "{method}: {reply}");
        reply["result"].take()
    }

    /// Null if it throws, or if the page is being replaced.
    pub fn value(&mut self, expression: &str) -> Value {
        let mut reply = self.ask("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        reply["result"]["result"]["value"].take()
    }

    /// Waits until the expression has that value.
    #[track_caller]
    pub fn sees(&mut self, expression: &str, wanted: impl Into<Value>) -> &mut Browser {
        let (wanted, start) = (wanted.into(), Instant::now());
        loop {
            let value = self.value(expression);
            if value == wanted {
                return self;
            }
            assert!(start.elapsed() < PATIENCE, "{expression} is {value}, not {wanted}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    #[track_caller]
    pub fn holds(&mut self, expression: &str) -> &mut Browser {
        self.sees(&format!("Boolean({expression})"), true)
    }

    #[track_caller]
    pub fn runs(&mut self, statement: &str) -> &mut Browser {
        assert_eq!(self.value(&format!("{statement}; true")), true, "{statement}");
        self
    }

    /// Loads a file afresh, as when a link is followed. The path may end with an anchor.
    pub fn open(&mut self, path: &Path) -> &mut Browser {
        self.call("Page.navigate", json!({"url": "about:blank"}));
        self.sees("location.href", "about:blank");
        self.call("Page.navigate", json!({"url": format!("file://{}", path.display())}));
        self.holds("document.readyState === 'complete' && one('article')")
    }

    pub fn reload(&mut self) -> &mut Browser {
        self.runs("window.isOld = true").call("Page.reload", json!({}));
        self.holds("!window.isOld && document.readyState === 'complete'")
    }

    pub fn resize(&mut self, width: u32, height: u32) -> &mut Browser {
        let metrics = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", metrics);
        self
    }

    pub fn press(&mut self, key: &str) -> &mut Browser {
        let (code, text) = match key {
            "Enter" => (13, "\r"),
            "Escape" => (27, ""),
            "PageDown" => (34, ""),
            "End" => (35, ""),
            "Home" => (36, ""),
            letter => (0, letter),
        };
        for kind in ["keyDown", "keyUp"] {
            self.call(
                "Input.dispatchKeyEvent",
                json!({"type": kind, "key": key, "text": text, "windowsVirtualKeyCode": code}),
            );
        }
        self
    }

    pub fn types(&mut self, text: &str) -> &mut Browser {
        text.chars().for_each(|letter| _ = self.press(&letter.to_string()));
        self
    }

    /// Saves `NAME.png` in the folder that `TABFUZZ_SCREENSHOTS` names, if it names one.
    pub fn screenshot(&mut self, name: &str) -> &mut Browser {
        if let Some(folder) = std::env::var_os("TABFUZZ_SCREENSHOTS") {
            let picture =
                BASE64_STANDARD.decode(self.call("Page.captureScreenshot", json!({}))["data"].as_str().unwrap());
            std::fs::write(Path::new(&folder).join(format!("{name}.png")), picture.unwrap()).unwrap();
        }
        self
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // It ends, with all its processes, when its pipe closes.
        drop(self.process.stdin.take());
        _ = self.process.wait();
    }
}
