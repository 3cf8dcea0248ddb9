import { DropdownMenu } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';

export function Menu({
  trigger,
  items,
}: {
  trigger: ReactElement;
  items: [text: string, action: () => void][];
}): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Content className="popup" align="end" sideOffset={4}>
        {items.map(([text, action]) => (
          <DropdownMenu.Item key={text} onSelect={action}>
            {text}
          </DropdownMenu.Item>
        ))}
      </DropdownMenu.Content>
    </DropdownMenu.Root>
  );
}
