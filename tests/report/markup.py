"""Text that a user could give, and that must stay text in the report."""

MARKUP = '</script><script>window.ran = true</script><img src="x" onerror="window.ran = true"> {{ 7 * 7 }}'
