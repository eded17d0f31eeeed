import '../../../examples/src/tracker/ui/tracker.css';
import '../../../examples/src/tracker/main.js';
