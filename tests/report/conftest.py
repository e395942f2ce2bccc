import shutil

import pytest
from browsing import Browser
from helpers import need


@pytest.fixture(scope="session")
def browser():
    need(shutil.which("chromium") and shutil.which("chromedriver"), "chromium with its driver")
    opened = Browser()
    yield opened
    opened.driver.quit()
